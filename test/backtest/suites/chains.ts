import assert from "node:assert/strict";

import { createSealedCliqueBlockHeader } from "@ethereumjs/block";
import { createCustomCommon, Mainnet } from "@ethereumjs/common";
import { getBytes, hexlify, id, toBeHex, toQuantity, Wallet, ZeroAddress, ZeroHash } from "ethers";

import { type Faults, withProxy } from "../../support/proxy";
import { backtest, resultsOf } from "../support/backtest";
import type { Chain, Step } from "../support/chain";
import { asPublicChain, editing, firstOfType } from "../support/emulation";
import type { TestNodes } from "../support/test-nodes";

const ADOPTER = toBeHex(0xad09, 20);
const ARB_SYS = toBeHex(0x64, 20);
const UNLISTED = 987_654;

/** Runtime code that logs `block.coinbase`. */
const LOGS_COINBASE = "0x41600080a1";

/** The header of an Arbitrum block. */
function arbOs(version: number, fields = {}): Faults {
  const mixHash = toBeHex(BigInt(version) << 64n, 32);
  return editing({ header: (it) => ({ ...it, mixHash, l1BlockNumber: "0x3e8", ...fields }) });
}

export function chains(nodes: TestNodes) {
  let cancun: Chain;
  let osaka: Chain;
  before(async () => {
    [cancun, osaka] = await Promise.all([
      nodes.startAnvil("--hardfork", "cancun"),
      nodes.startAnvil("--hardfork", "osaka"),
    ]);
  });

  /** Gives the adopter its code, and mines a block of calls to it. */
  async function mine(chain: Chain, code: string, ...steps: Partial<Step>[]) {
    await chain.rpc("hardhat_setCode", ADOPTER, code);
    await chain.mine([]);
    return chain.mine(steps.map((step) => ({ from: chain.accounts[0], to: ADOPTER, ...step })));
  }

  /** Backtests the latest block, as one of the given chain. */
  function latest(chain: Chain, chainId: number, faults: Faults, options: object = {}) {
    const range = { endBlock: "latest", blockRange: 1 };
    const assertion = "assertions" in options ? {} : { adopter: ADOPTER, check: () => {} };
    return withProxy(chain.url, asPublicChain(chainId, faults), ({ url }) =>
      backtest({ rpcUrl: url, ...range, ...assertion, ...options }),
    );
  }

  /** A check that writes down an account's balance before each transaction. */
  function balancesOf(account: string) {
    const seen: bigint[] = [];
    return { seen, check: async ({ pre }: any) => void seen.push(await pre.balance(account)) };
  }

  describe("Arbitrum", () => {
    const view = (name: string) => `function ${name}() view returns (uint256)`;
    before(() => cancun.rpc("hardhat_setCode", ARB_SYS, "0xfe"));

    it("answers the simple views of ArbSys", async () => {
      await mine(cancun, "0x00", {});
      const seen: bigint[] = [];
      async function check({ post, block }: any) {
        seen.push(block.number);
        for (const name of ["arbBlockNumber", "arbChainID"]) {
          seen.push(await post.read(ARB_SYS, view(name)));
        }
      }
      assert.deepEqual(resultsOf(await latest(cancun, 42161, arbOs(32), { check })), ["success"]);
      assert.deepEqual(seen, [1000n, BigInt(await cancun.head()), 42161n]);
    });

    it("charges a transaction 803 gas for such a view", async () => {
      // anvil gets a stand-in that costs as much: 795 JUMPDESTs, and 8 gas to return a word.
      await cancun.rpc("hardhat_setCode", ARB_SYS, `0x${"5b".repeat(795)}60205ff3`);
      await mine(cancun, "0x63a3b1b31d5f525f5f6004601c60645afa", {});
      assert.deepEqual(resultsOf(await latest(cancun, 42161, arbOs(32))), ["success"]);
      await cancun.rpc("hardhat_setCode", ARB_SYS, "0xfe");
    });

    it("gives no verdict for an assertion that reaches more of ArbOS, and goes on with the block", async () => {
      const stylus = toBeHex(0x57, 20).replace("0x00", "0x57");
      await cancun.rpc("hardhat_setCode", stylus, "0xeff00000");
      // Answers any call with a word, and writes the call's value to its storage unless it is zero.
      await mine(cancun, "0x3415600857345f555b60205ff3", { value: 1n }, {});
      for (const [target, reason] of [
        [ARB_SYS, /an assertion cannot be run: ArbSys, beyond/],
        [toBeHex(0x6c, 20), /precompile at 0x0+6C is not modelled/],
        [stylus, /the Stylus contract at/],
      ] as const) {
        const swallowing = ({ post }: any) => post.read(target, view("value")).catch(() => {});
        for (const assertion of [
          { assertion: "VaultAssertion", args: [target], fn: "underCap" },
          { check: swallowing, triggers: ["storageChange"] },
        ]) {
          const assertions = [{ adopter: ADOPTER, ...assertion }];
          const report = await latest(cancun, 42161, arbOs(32), { assertions });
          assert.deepEqual(resultsOf(report), ["unknownError", "skipped"]);
          assert.match(report.transactions[0].reason!, reason);
        }
      }
    });

    it("does not take an L2 block's hash for that of an L1 number", async () => {
      // Stores nothing and logs nothing, so the receipt would agree with any hash.
      await mine(cancun, "0x6001430340", {});
      const faults = arbOs(32, { l1BlockNumber: "0x2" });
      const [{ result, reason }] = (await latest(cancun, 42161, faults)).transactions;
      assert.deepEqual([result, reason], ["unknownError", "BLOCKHASH on Arbitrum is not modelled"]);
    });

    it("follows the owner's switch for the calldata floor, and has BLS from ArbOS 50 on", async () => {
      const sender = cancun.accounts[0];
      // A call of the first BLS precompile with no input and little gas.
      const callsBls = "0x5f5f5f5f600b6064fa";
      const free = { fields: { maxPriorityFeePerGas: "0x0" } };
      const heavy = { ...free, data: `0x${"ff".repeat(1000)}` };
      for (const [chain, version, gasUsed] of [
        [cancun, 40, 21_000 + 16_000 + 14 + 2600],
        [osaka, 50, 21_000 + 40_000],
      ] as const) {
        const hashes = await mine(chain, callsBls, heavy, free);
        const first = (await chain.provider.getTransactionReceipt(hashes[0]))!;
        assert.equal(Number(first.gasUsed), gasUsed);
        const { seen, check } = balancesOf(sender);
        const report = await latest(chain, 42161, arbOs(version), { check });
        assert.deepEqual(resultsOf(report), ["success", "success"]);
        assert.equal(seen[1] - seen[0], -first.fee);
      }
    });

    it("knows an unlisted Nitro chain by its opening transaction or by its header", async () => {
      const [other] = cancun.accounts.slice(1);
      await mine(cancun, "0x00", { from: other, to: other }, {});
      for (const faults of [firstOfType("0x6a"), arbOs(32, { sendRoot: ZeroHash })]) {
        const report = await latest(cancun, UNLISTED, faults);
        assert.deepEqual(resultsOf(report), ["success"]);
        assert.match(report.warnings.join(), /ArbOS is not modelled/);
      }
    });
  });

  it("takes the signer of a Clique block for its coinbase, also in a block that votes", async () => {
    const signer = new Wallet(id("signer"));
    const london = await nodes.startAnvil("--hardfork", "london");
    await london.rpc("anvil_setCoinbase", signer.address);
    await mine(london, LOGS_COINBASE, {});
    const consensus = { type: "poa", algorithm: "clique", clique: { period: 2, epoch: 30_000 } };
    const common = createCustomCommon({ consensus } as any, Mainnet, { hardfork: "london" });

    for (const [miner, nonce] of [
      [ZeroAddress, toBeHex(0, 8)],
      [ADOPTER, "0xffffffffffffffff"],
    ]) {
      function header(it: any) {
        const edits = {
          miner,
          nonce,
          difficulty: "0x2",
          mixHash: ZeroHash,
          timestamp: "0x65000000",
        };
        const edited = { ...it, ...edits };
        const { parentHash, stateRoot, logsBloom, number, gasLimit, gasUsed, baseFeePerGas } = it;
        const { extraData } = createSealedCliqueBlockHeader(
          {
            ...{ parentHash, stateRoot, logsBloom, number, gasLimit, gasUsed, baseFeePerGas },
            ...(edits as object),
            ...{ coinbase: edited.miner, uncleHash: it.sha3Uncles, extraData: new Uint8Array(97) },
            ...{ transactionsTrie: it.transactionsRoot, receiptTrie: it.receiptsRoot },
          },
          getBytes(signer.privateKey),
          { common, freeze: false },
        );
        return { ...edited, extraData: hexlify(extraData) };
      }
      assert.deepEqual(resultsOf(await latest(london, 59144, editing({ header }))), ["success"]);
    }
  });

  it("leaves Polygon's own logs out, and takes the coinbase from its fee log", async () => {
    const recipient = toBeHex(0xfee, 20);
    await cancun.rpc("anvil_setCoinbase", recipient);
    await mine(cancun, LOGS_COINBASE, { value: 1n });
    await cancun.rpc("anvil_setCoinbase", ZeroAddress);
    const address = toBeHex(0x1010, 20);
    const logOf = (event: string, amounts: number, to: string) => {
      const types = `${"address,".repeat(3)}${Array(amounts).fill("uint256")}`;
      const indexed = [address, cancun.accounts[0], to].map((it) => toBeHex(it, 32));
      return { address, topics: [id(`${event}(${types})`), ...indexed], data: "0x" };
    };
    const faults = editing({
      header: (it) => ({ ...it, miner: ZeroAddress }),
      receipt: (it) => ({
        ...it,
        logs: [logOf("LogTransfer", 5, ADOPTER), ...it.logs, logOf("LogFeeTransfer", 5, recipient)],
      }),
    });
    for (const chainId of [137, UNLISTED]) {
      assert.deepEqual(resultsOf(await latest(cancun, chainId, faults)), ["success"]);
    }
  });

  it("refunds no gas on Avalanche, and pays the whole fee to the coinbase", async () => {
    await cancun.rpc("hardhat_setStorageAt", ADOPTER, "0x0", toBeHex(1, 32));
    const [first] = await mine(cancun, "0x5f5f55", {}, {});
    // Clearing a cold slot costs 5,000, of which Ethereum gives 4,800 back.
    const gasUsed = 21_000n + 4n + 5000n;
    const receipt = (it: any) =>
      it.transactionHash === first ? { ...it, gasUsed: toQuantity(gasUsed) } : it;
    const { gasPrice } = (await cancun.provider.getTransactionReceipt(first))!;
    for (const [chainId, fields] of [
      [43114, {}],
      [UNLISTED, { blockGasCost: "0x0" }],
    ] as const) {
      const { seen, check } = balancesOf(ZeroAddress);
      const faults = editing({ receipt, header: (it) => ({ ...it, ...fields }) });
      const report = await latest(cancun, chainId, faults, { check });
      assert.deepEqual(resultsOf(report), ["success", "success"]);
      assert.equal(seen[1] - seen[0], gasUsed * gasPrice);
    }
  });

  it("replays the transaction in which a BSC validator passes on the block's fees", async () => {
    const bsc = await nodes.startAnvil("--base-fee", "0", "--gas-price", "0");
    const validator = toBeHex(0x7a11d, 20);
    await bsc.rpc("anvil_setCoinbase", validator);
    await bsc.rpc("anvil_impersonateAccount", validator);
    const fees = 21_000n * 7n;
    const [, last] = await mine(
      bsc,
      "0x",
      { fields: { gasPrice: "0x7" } },
      { from: validator, fields: { gasPrice: "0x0" } },
    );
    // anvil admits nothing that its sender cannot pay yet, so the value is put in afterwards.
    const own = { gas: toQuantity(2n ** 63n - 1n), value: toQuantity(fees) };
    const faults = editing({
      transaction: (it) => (it.hash === last ? { ...it, ...own } : it),
      receipt: (it) => (it.transactionHash === last ? { ...it, gasUsed: "0x0" } : it),
    });
    for (const chainId of [56, UNLISTED]) {
      const seen: bigint[][] = [];
      const accounts = [`0x${"f".repeat(39)}e`, validator];
      const check = async ({ pre, post }: any) =>
        void seen.push(await Promise.all([...accounts.map(pre.balance), post.balance(ADOPTER)]));
      const report = await latest(bsc, chainId, faults, { check, triggers: ["balanceChange"] });
      assert.deepEqual(resultsOf(report), ["skipped", "success"]);
      assert.deepEqual(seen, [[fees, 0n, fees]]);
    }
  });

  describe("with rules that we do not know", () => {
    before(() => mine(osaka, "0x00", {}));
    const withFields = (fields: object) => editing({ header: (it) => ({ ...it, ...fields }) });

    it("refuses Sepolia from the second of Amsterdam on, and mainnet by its header", async () => {
      const at = (time: number) =>
        latest(osaka, 11155111, withFields({ timestamp: toQuantity(time) }));
      assert.deepEqual(resultsOf(await at(1791294815)), ["success"]);
      await assert.rejects(at(1791294816), /follows the hardfork "amsterdam"/);
      await assert.rejects(latest(osaka, 1, withFields({ slotNumber: "0x1" })), /"amsterdam"/);
    });

    it("stops at a header field that it does not know, unless it is null or the hardfork is named", async () => {
      const faults = withFields({ inclusionListRoot: ZeroHash });
      await assert.rejects(
        latest(osaka, UNLISTED, faults),
        /header fields that we do not know \(inclusionListRoot\).*--hardfork/,
      );
      const named = await latest(osaka, UNLISTED, faults, { hardfork: "osaka" });
      assert.match(named.warnings.join(), /inclusionListRoot.*replayed as osaka all the same/);
      const unset = await latest(osaka, UNLISTED, withFields({ slotNumber: null }));
      assert.deepEqual([named, unset].map(resultsOf), [["success"], ["success"]]);
    });
  });
}
