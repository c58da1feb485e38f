import assert from "node:assert/strict";

import { concat, ContractFactory, encodeRlp, toBeArray, toBeHex, toQuantity } from "ethers";

import { call, type Chain } from "../support/chain";
import { asPublicChain, editing, firstOfType } from "../support/emulation";
import { type Faults, withProxy, without } from "../../support/proxy";
import { backtest, outline, replay, resultsOf } from "../support/backtest";
import type { TestNodes } from "../support/test-nodes";

const L1_BLOCK = "0x4200000000000000000000000000000000000015";
const BASE_FEE_VAULT = "0x4200000000000000000000000000000000000019";
const L1_FEE_VAULT = "0x420000000000000000000000000000000000001a";
const OPERATOR_FEE_VAULT = "0x420000000000000000000000000000000000001b";

/** Runtime code that calls the P-256 precompile with no input. Only the gas shows whether it is there. */
const CALLS_P256 = "0x5f5f5f5f6101005afa00";

const editingReceipts = (receipt: (receipt: any) => object) => editing({ receipt });

function deposit(from: string, to: string, mint: bigint, value: bigint) {
  const numbers = [mint, value, 100_000n, 0n].map((it) => toBeArray(it));
  const raw = concat(["0x7e", encodeRlp([toBeHex(value, 32), from, to, ...numbers, "0x"])]);
  return { from, fields: { raw } };
}

/** A check that writes down the balances of some accounts after each transaction. */
function balances(adopter: string, accounts: string[]) {
  const seen: bigint[][] = [];
  const read = (state: any) => Promise.all(accounts.map((account) => state.balance(account)));
  const check = async ({ pre, post }: any) => void seen.push(await read(pre), await read(post));
  return { seen, options: { adopter, check, triggers: ["balanceChange"] } };
}

export function fidelity(nodes: TestNodes) {
  it("marks a violation that is only a lack of gas", async () => {
    const { assertions, range } = nodes.anvil;
    const report = await replay(nodes.anvil, {
      toBlock: range.fromBlock,
      assertions: [{ ...assertions[2], gasLimit: 22_000 }],
    });
    const [{ result, outOfGas, runs }] = report.transactions;
    assert.deepEqual([result, outOfGas, runs[0].outcome], ["assertionFailed", true, "out-of-gas"]);
    assert.ok(runs[0].gasUsed > 22_000);
  });

  it("carries the store and a check's history from one transaction to the next", async () => {
    const { vault, range } = nodes.anvil;
    const lengths: number[] = [];
    const report = await replay(nodes.anvil, {
      toBlock: range.fromBlock + 1,
      assertions: [
        { adopter: vault, assertion: "Quota", args: [2] },
        { adopter: vault, check: ({ history }: any) => lengths.push(history.length) },
      ],
    });
    assert.deepEqual(resultsOf(report), ["success", "success", "assertionFailed"]);
    assert.deepEqual(lengths, [0, 1, 2]);
  });

  it("passes neither a replay that departs from its receipt nor the rest of its block", async () => {
    const { url, range, assertions } = nodes.anvil;
    const blockNumber = toQuantity(range.fromBlock + 1);
    const faults = editingReceipts((receipt) =>
      receipt.blockNumber === blockNumber && receipt.transactionIndex === "0x1"
        ? { ...receipt, gasUsed: "0x5208" }
        : receipt,
    );
    const report = await withProxy(url, faults, (proxy) =>
      replay(nodes.anvil, {
        rpcUrl: proxy.url,
        toBlock: range.fromBlock + 2,
        assertions: [assertions[0]],
      }),
    );
    const results = ["success", "unknownError", "unknownError", "replayFailure", "skipped"];
    assert.deepEqual(resultsOf(report), results);
    const [, departed, later] = report.transactions;
    assert.match(departed.reason!, /departs from the receipt: .* but 21000 when mined/);
    assert.ok(later.reason!.includes(`since ${departed.hash} before it could not be replayed`));
  });

  it("reports a type of transaction that it does not know", async () => {
    const { url, expected, assertions } = nodes.anvil;
    const { transactions } = await withProxy(url, firstOfType("0x71"), (proxy) =>
      backtest({ rpcUrl: proxy.url, tx: expected[0].hash, assertions }),
    );
    assert.equal(transactions[0].result, "unknownError");
    assert.match(transactions[0].reason!, /its type, 0x71/);
  });

  it("replays a contract that is over the size limit, which the Hardhat node allowed", async () => {
    const { chain, url } = nodes.hardhat;
    const large = await new ContractFactory([], "0x6161a85ff3", chain.admin).deploy();
    const tx = large.deploymentTransaction()!.hash;
    const report = await backtest({ rpcUrl: url, tx, adopter: large, check: () => {} });
    assert.deepEqual(resultsOf(report), ["skipped"]);
  });

  describe("on Berlin", () => {
    let chain: Chain;
    let options: object;

    // BASEFEE came with London, so under Berlin this call uses all its gas and fails.
    before(async () => {
      chain = await nodes.startAnvil("--hardfork", "berlin");
      const [from] = chain.accounts;
      const adopter = toBeHex(0xbe41, 20);
      await chain.rpc("hardhat_setCode", adopter, "0x4800");
      const fields = { gasPrice: "0x77359400" };
      await chain.mine([
        { from, to: adopter, fields },
        { from, to: from, value: 1n, fields },
      ]);
      const assertions = [
        { adopter, check: () => {} },
        { adopter: from, assertion: "VaultAssertion", args: [from], fn: "holdsNoEther" },
      ];
      await chain.mine([{ from, to: chain.accounts[1], value: 1n, fields }]);
      options = { rpcUrl: chain.url, fromBlock: 1, toBlock: 2, assertions };
    });

    it("runs blocks under the hardfork that is named, and assertions that need a newer one", async () => {
      const { transactions } = await backtest({ ...options, hardfork: "berlin" });
      assert.equal(transactions[0].result, "replayFailure");
      assert.equal(transactions.at(-1)!.reason, "Holds ETH");
    });

    it("reports the replay under a wrong hardfork as unknown", async () => {
      const [first] = (await backtest({ ...options, hardfork: "cancun" })).transactions;
      assert.equal(first.result, "unknownError");
      assert.match(first.reason!, /under cancun rules/);
    });

    it("asks for the hardfork when it cannot find it out", async () => {
      await assert.rejects(backtest(options), /Name it with --hardfork/);
    });
  });

  it("tries the EVM of a chain that it does not know, and reads its state from prestates", async () => {
    const { url, expected } = nodes.anvil;
    const slotReads: number[] = [];
    for (const faults of [{}, without(/debug_/)]) {
      await withProxy(url, asPublicChain(31337, faults), async (proxy) => {
        const report = await replay(nodes.anvil, { rpcUrl: proxy.url });
        assert.match(report.warnings.join(), /Chain 31337 has no known hardfork schedule/);
        assert.deepEqual(outline(report), expected);
        slotReads.push(proxy.count(/eth_getStorageAt/));
      });
    }
    assert.ok(slotReads[0] * 4 < slotReads[1], String(slotReads));
  });

  it("takes the L1 part out of an Arbitrum receipt's gas, and the hardfork from its header", async () => {
    const { url, expected, assertions } = nodes.anvil;
    const arbos40 = `0x${"0".repeat(46)}28${"0".repeat(16)}`;
    const receipts = editingReceipts((receipt) => {
      const gasUsed = toQuantity(BigInt(receipt.gasUsed) + 5000n);
      return { ...receipt, gasUsed, gasUsedForL1: toQuantity(5000) };
    });
    const call: Faults["call"] = async (call, forward) =>
      call.method === "eth_getBlockByNumber"
        ? { result: { ...(await forward()).result, mixHash: arbos40 } }
        : receipts.call!(call, forward);
    const report = await withProxy(url, asPublicChain(42161, { call }), (proxy) =>
      backtest({ rpcUrl: proxy.url, tx: expected[1].hash, assertions }),
    );
    assert.deepEqual(resultsOf(report), ["success"]);
    assert.match(report.warnings.join(), /ArbOS is not modelled/);
  });

  it("gives no silent pass for a --tx that is Arbitrum's own bookkeeping", async () => {
    const { url, expected, vault } = nodes.anvil;
    const options = { tx: expected[0].hash, adopter: vault, check: () => {}, hardfork: "osaka" };
    const report = await withProxy(url, asPublicChain(42161, firstOfType("0x6a")), (proxy) =>
      backtest({ rpcUrl: proxy.url, ...options }),
    );
    assert.deepEqual(resultsOf(report), ["unknownError"]);
  });

  describe("on an OP-stack node", () => {
    let chain: Chain;
    before(async () => void (chain = await nodes.startAnvil("--network", "optimism")));

    const balanceOf = async (account: string) =>
      BigInt(await chain.rpc("eth_getBalance", account, "latest"));

    it("mints what a deposit brings, even when it then reverts or cannot pay its value", async () => {
      const [depositor, adopter] = [toBeHex(0xde90, 20), toBeHex(0xad09, 20)];
      // Reverts unless the value is odd.
      await chain.rpc("hardhat_setCode", adopter, "0x34600116600a575f5ffd5b00");
      await chain.mine([deposit(depositor, adopter, 1000n, 301n)]);
      await chain.mine([
        deposit(depositor, adopter, 50n, 2n),
        deposit(toBeHex(0xde91, 20), adopter, 1n, 1n),
      ]);
      // anvil admits no deposit that cannot pay, so the one that reverted is made into one.
      const overdrawn: Faults["call"] = async ({ method }, forward) =>
        method === "eth_getBlockByHash" &&
        JSON.parse(JSON.stringify(await forward()).replace('"value":"0x2"', '"value":"0xffff"'));
      for (const faults of [{}, { call: overdrawn }]) {
        const { seen, options } = balances(adopter, [depositor, adopter]);
        const report = await withProxy(chain.url, faults, ({ url }) =>
          backtest({ rpcUrl: url, endBlock: "latest", blockRange: 2, ...options }),
        );
        assert.deepEqual(resultsOf(report), ["success", "replayFailure", "success"]);
        assert.deepEqual(seen[1], [699n, 301n]);
        assert.deepEqual(seen[3], [749n, 302n]);
        assert.deepEqual(seen[3], [await balanceOf(depositor), await balanceOf(adopter)]);
      }
    });

    it("charges the L1 fee, and pays it and the base fee into their vaults", async () => {
      const [, sender, other, adopter] = chain.accounts;
      const router = await chain.deploy("Router");
      const token = await chain.deploy("Token");
      // The L1 base fee, and the scalars of Ecotone.
      await chain.rpc("hardhat_setStorageAt", L1_BLOCK, "0x1", toBeHex(10n ** 10n, 32));
      await chain.rpc("hardhat_setStorageAt", L1_BLOCK, "0x3", toBeHex(1368n << 96n, 32));
      const before = await balanceOf(L1_FEE_VAULT);
      const [first] = await chain.mine([
        call(sender, router, "witness", token.target),
        deposit(other, adopter, 1n, 1n),
      ]);
      const l1Fee = (await balanceOf(L1_FEE_VAULT)) - before;
      assert.ok(l1Fee > 0n);

      // anvil charges the fee, but leaves it out of the receipt, where op-geth states it.
      const faults = editingReceipts((receipt) =>
        receipt.transactionHash === first ? { ...receipt, l1Fee: toQuantity(l1Fee) } : receipt,
      );
      const accounts = [sender, BASE_FEE_VAULT, L1_FEE_VAULT];
      const { seen, options } = balances(adopter, accounts);
      const report = await withProxy(chain.url, faults, ({ url }) =>
        backtest({ rpcUrl: url, endBlock: "latest", blockRange: 1, ...options }),
      );
      assert.deepEqual(resultsOf(report), ["success"]);
      assert.deepEqual(seen[0], await Promise.all(accounts.map(balanceOf)));
    });

    it("charges the operator fee of Isthmus and of Jovian, and refunds that of unused gas", async () => {
      const [sender, other, adopter] = chain.accounts.slice(4);
      const [perGas, constant] = [300n, 55n];
      const parameters = toBeHex(((perGas * 10n ** 6n) << 64n) | constant, 32);
      await chain.rpc("hardhat_setStorageAt", L1_BLOCK, "0x1", toBeHex(0, 32));
      await chain.rpc("hardhat_setStorageAt", L1_BLOCK, "0x8", parameters);
      const [first] = await chain.mine([
        { from: sender, to: other },
        deposit(other, adopter, 7n, 7n),
      ]);
      const accounts = [sender, OPERATOR_FEE_VAULT];
      const mined = await Promise.all(accounts.map(balanceOf));
      assert.equal(mined[1], 21_000n * perGas + constant);

      // anvil states no fee, and always charges as Isthmus does, whose scalar counts millionths.
      // Jovian's counts hundreds.
      for (const scale of [
        { operatorFeeScalar: toQuantity(perGas * 10n ** 6n) },
        { operatorFeeScalar: toQuantity(perGas / 100n), daFootprintGasScalar: "0x190" },
      ]) {
        const stated = { ...scale, operatorFeeConstant: toQuantity(constant) };
        const faults = editingReceipts((receipt) =>
          receipt.transactionHash === first ? { ...receipt, ...stated } : receipt,
        );
        const { seen, options } = balances(adopter, accounts);
        await withProxy(chain.url, faults, ({ url }) =>
          backtest({ rpcUrl: url, endBlock: "latest", blockRange: 1, ...options }),
        );
        assert.deepEqual(seen[0], mined);
      }
    });

    it("finds the precompile of RIP-7212 only where it is, also on a chain that it does not know", async () => {
      const adopter = toBeHex(0x7212, 20);
      const gasUsed: number[] = [];
      for (const node of [await nodes.startAnvil("--hardfork", "prague"), chain]) {
        await node.rpc("hardhat_setCode", adopter, CALLS_P256);
        const [tx] = await node.mine([{ from: node.accounts[0], to: adopter }]);
        gasUsed.push(Number((await node.rpc("eth_getTransactionReceipt", tx)).gasUsed));
        for (const faults of [{}, asPublicChain(31337)]) {
          const report = await withProxy(node.url, faults, ({ url }) =>
            backtest({ rpcUrl: url, tx, adopter, check: () => {} }),
          );
          assert.deepEqual(resultsOf(report), ["success"]);
        }
      }
      // The price of the precompile, less the cost of a cold account.
      assert.equal(gasUsed[1] - gasUsed[0], 3450 - 2500);
    });
  });
}
