import assert from "node:assert/strict";

import { getCreateAddress, MaxUint256, toBeHex, Wallet, ZeroAddress } from "ethers";

import { type Call, type Faults, rpcError, STATE, TRACES, withProxy } from "../../support/proxy";
import { backtest, resultsOf } from "../support/backtest";
import { call, type Chain } from "../support/chain";
import { asPublicChain } from "../support/emulation";
import { deployMarket } from "../support/history";
import type { TestNodes } from "../support/test-nodes";

const isDiff = ({ params }: Call) => params[1]?.tracerConfig?.diffMode === true;

/** Passes the block's list of diffs through `edit`. */
function editingDiffs(edit: (diffs: any[]) => unknown): Faults {
  return {
    async call(call, forward) {
      if (!isDiff(call)) return undefined;
      const reply = await forward();
      edit(reply.result.map(({ result }: any) => result));
      return reply;
    },
  };
}

export function stateDiffs(nodes: TestNodes) {
  let chain: Chain;
  let market: Awaited<ReturnType<typeof deployMarket>>;
  let options: object;
  /** What a check saw before each of the two deposits, and what that must be. */
  let seen: unknown[];
  let expected: unknown[];
  let spare: string;

  before(async () => {
    chain = await nodes.startAnvil();
    market = await deployMarket(chain);
    const { vault, dial, token, swap } = market;
    const [, alice, bob, thief] = chain.accounts;
    spare = String((await chain.deploy("Dial")).target).toLowerCase();
    await chain.rpc("hardhat_setStorageAt", spare, "0x0", toBeHex(9, 32));

    const delegator = new Wallet(toBeHex(8, 32));
    async function delegate(address: string, nonce: number) {
      const { signature } = await delegator.authorize({ address, nonce, chainId: 0 });
      const { r, s, yParity } = signature;
      const numbers = { chainId: "0x0", nonce: `0x${nonce}`, yParity: `0x${yParity}` };
      return { from: bob, to: bob, fields: { authorizationList: [{ address, r, s, ...numbers }] } };
    }
    await chain.rpc("hardhat_setBalance", delegator.address, "0x1");
    await chain.mine([await delegate(spare, 0)]);

    const nonce = Number(await chain.rpc("eth_getTransactionCount", thief, "latest"));
    const created = getCreateAddress({ from: thief, nonce });
    const payee = toBeHex(0x9a7ee, 20);
    const deposit = call(alice, vault, "deposit", 10n ** 15n, alice);
    await chain.mine([
      // Stores 5, and leaves one byte of code.
      { from: thief, data: "0x60055f5560015ff3" },
      call(thief, dial, "set", 0),
      swap(alice),
      { from: bob, to: payee, value: 7n },
      await delegate(ZeroAddress, 1),
      call(bob, token, "mint", alice, 1),
      deposit,
      call(thief, dial, "set", MaxUint256),
      deposit,
    ]);
    async function check({ pre }: any) {
      const codes = [pre.code(created), pre.code(delegator.address)];
      const words = [created, dial, spare].map((address) => pre.storage(address, 0));
      seen.push(await Promise.all([...codes, pre.balance(payee), ...words]));
    }
    expected = [0n, MaxUint256].map((cap) => ["0x00", "0x", 7n, 5n, cap, 9n]);
    const assertions = [
      { adopter: vault, assertion: "VaultAssertion", args: [dial] },
      { adopter: vault, check, triggers: ["storageChange"] },
    ];
    options = { endBlock: await chain.head(), blockRange: 1, assertions };
  });

  /** Gives the calls that the node got. */
  async function agreesBehind(faults: Faults, more = {}) {
    seen = [];
    return withProxy(chain.url, asPublicChain(31337, faults), async (proxy) => {
      const report = await backtest({ ...options, ...more, rpcUrl: proxy.url });
      assert.deepEqual(resultsOf(report), ["assertionFailed", "success"]);
      assert.deepEqual(seen.slice(-2), expected);
      return { proxy, transactions: report.transactions };
    });
  }

  /** Only an execution of the swap reads the router. */
  const executedSwap = ({ proxy }: Awaited<ReturnType<typeof agreesBehind>>) =>
    proxy.calls.some(({ params }) => params[0] === String(market.router.target).toLowerCase());

  it("gives the runs of a full replay, also for what only assertions read, and executes no other", async () => {
    const full = await agreesBehind({}, { discovery: "replay" });
    const traced = await agreesBehind({});
    assert.deepEqual(traced.transactions, full.transactions);
    assert.deepEqual([full, traced].map(executedSwap), [true, false]);
  });

  it("fetches nothing again in a rerun, and caches only the parent's state", async () => {
    const cache = nodes.folder();
    await agreesBehind({}, { cache });
    const { proxy } = await agreesBehind({}, { cache });
    assert.deepEqual([STATE, TRACES].map(proxy.count), [0, 0]);
    // The swap meets its receipt only on the balances from before it.
    await agreesBehind({}, { cache, discovery: "replay" });
  });

  for (const [fault, faults] of Object.entries<Faults>({
    "has no diff mode": { call: (call) => isDiff(call) && rpcError(-32602, "unknown field") },
    "ignores the diff mode": {
      call: (call, forward) =>
        isDiff(call) && forward([call.params[0], { tracer: "prestateTracer" }]),
    },
    "leaves an unchanged slot in `pre`": editingDiffs(([{ pre, post }]) => {
      pre[spare] = { storage: { [toBeHex(0, 32)]: toBeHex(9, 32) } };
      post[spare] = {};
    }),
    "traces each transaction on the parent's state": editingDiffs((diffs) => {
      const dial = String(market.dial.target).toLowerCase();
      diffs[7].pre[dial] = diffs[1].pre[dial];
    }),
    "gives empty diffs": editingDiffs((diffs) =>
      diffs.forEach((diff) => Object.assign(diff, { pre: {}, post: {} })),
    ),
    "gives a balance on which the deposit fails": editingDiffs((diffs) => {
      diffs[5].post[chain.accounts[1].toLowerCase()] = { balance: "0x0" };
    }),
  })) {
    it(`executes every transaction on a node that ${fault}`, async () =>
      assert.ok(executedSwap(await agreesBehind(faults))));
  }
}
