import { expect } from "chai";

import { resolveConfig } from "../../src/api/config";
import { EMPTY_ACCOUNT, type StateReader } from "../../src/chain/state";
import { freeTransaction } from "../../src/chain/transaction";
import { judge } from "../../src/engine/judge";
import { NO_MEMORY } from "../../src/engine/memory";
import { resolveRegistration } from "../../src/registration/resolve";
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

async function judged(check) {
  const { registration } = await resolveRegistration(
    { adopter, label: "rule", check },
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
    { rules, block, state },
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
