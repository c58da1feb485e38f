import { mock } from "node:test";
import { setImmediate } from "node:timers/promises";

import { expect } from "chai";

import { resolveConfig } from "../../src/api/config";
import { EMPTY_ACCOUNT, type StateReader } from "../../src/chain/state";
import { freeTransaction } from "../../src/chain/transaction";
import { judge } from "../../src/engine/judge";
import { NO_MEMORY } from "../../src/engine/memory";
import { resolveRegistration } from "../../src/registration/resolve";
import { asideFromCheck } from "../../src/registration/running-check";
import { describeViolation } from "../../src/report/violation";

const adopter = `0x${"1".repeat(40)}`;
const rules = { chainId: 1n, hardfork: "cancun" } as const;
const block: any = {
  number: 1n,
  timestamp: 1n,
  coinbase: adopter,
  gasLimit: 10n ** 7n,
  baseFee: 0n,
  excessBlobGas: 0n,
};
const project: any = { root: __dirname, artifactNames: async () => [] };
const config = resolveConfig();
const outage = new Error("The node is down");
const state: StateReader = {
  account: async () => EMPTY_ACCOUNT,
  storage: () => Promise.reject(outage),
};

async function judged(check, { timeout = 10_000, stage = {} } = {}) {
  const { registration } = await resolveRegistration(
    { adopter, label: "rule", check, timeout },
    { project, config, rules },
  );
  const transaction = freeTransaction({
    from: `0x${"2".repeat(40)}`,
    to: adopter,
    nonce: 0n,
    data: new Uint8Array(),
    gasLimit: 100_000n,
  });
  return judge(
    transaction,
    { rules, block, state, ...stage },
    { registrations: [registration], memory: NO_MEMORY, strict: false },
  );
}

describe("a check", () => {
  it("gives no verdict when the state cannot be read, even if it catches the error", async () => {
    const result = await judged(({ post }) => post.storage(adopter, 0).catch(() => 0n)).catch(
      (error) => error,
    );
    expect(result).to.equal(outage);
  });

  it("gives no verdict when a view function needs a block hash that cannot be read", async () => {
    const reader = `0x${"3".repeat(40)}`;
    // PUSH0 BLOCKHASH
    const account = { ...EMPTY_ACCOUNT, code: Uint8Array.of(0x5f, 0x40) };
    const stage = {
      block: { ...block, hashOf: () => Promise.reject(outage) },
      state: { ...state, account: async (at) => (at === reader ? account : EMPTY_ACCOUNT) },
    };
    const check = ({ post }) =>
      post.read(reader, "function f() view returns (uint)").catch(() => 1);
    expect(await judged(check, { stage }).catch((error) => error)).to.equal(outage);
  });

  describe("is not charged for a minute", () => {
    let now = 0;
    beforeEach(() => {
      mock.timers.enable({ apis: ["setTimeout"] });
      mock.method(performance, "now", () => now);
    });
    afterEach(() => mock.reset());

    async function slowly() {
      await setImmediate();
      await setImmediate();
      now += 60_000;
      mock.timers.tick(60_000);
      return setImmediate(7n);
    }

    it("that the node takes", async () => {
      const check = async ({ pre, post }) =>
        (await pre.storage(adopter, 0)) + (await post.storage(adopter, 1)) === 14n;
      const stage = { state: { ...state, storage: slowly } };
      expect((await judged(check, { stage })).status).to.equal("passed");
    });

    it("of our own work", async () => {
      expect((await judged(() => asideFromCheck(slowly))).status).to.equal("passed");
      expect((await judged(slowly)).runs[0].reason).to.include("timed out");
    });
  });

  const tardy = {
    "hangs after the node has answered": async ({ post }) => {
      await post.storage(adopter, 0);
      await new Promise(() => {});
    },
    "catches what its reads throw": async ({ post }) => {
      for (;;) if (await post.balance(adopter).catch(() => true)) return;
    },
    "always has a read under way": ({ post }) =>
      Promise.all(
        [0, 1, 2].map(async (lag) => {
          while (lag-- > 0) await undefined;
          for (;;) await post.balance(adopter);
        }),
      ),
  };
  for (const [name, check] of Object.entries(tardy)) {
    it(`times out when it ${name}`, async () => {
      const stage = {
        state: { ...state, storage: () => setImmediate().then(() => setImmediate(7n)) },
      };
      const { runs } = await judged(check, { timeout: 50, stage });
      expect(runs[0].reason).to.include("timed out after 50 ms");
    });
  }

  it("has its violation reported when the artifacts have become unreadable", async () => {
    const broken = { ...project, artifactNames: () => Promise.reject(new Error("Gone")) };
    expect(
      await describeViolation(await judged(() => false), { project: broken, config }),
    ).to.equal("Assertion rule.check failed: The check returned false");
  });

  it("has its violation explained in whole only under the verbose setting", async () => {
    const judgement = await judged(() => false);
    const report = (verbose) =>
      describeViolation(judgement, { project, config: { ...config, verbose } });
    expect(await report(true)).to.include("\nCalls\n");
    expect(await report(false)).not.to.include("\nCalls\n");
  });
});
