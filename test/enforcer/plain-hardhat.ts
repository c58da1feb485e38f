import { expect } from "chai";
import { HDNodeWallet, Interface, toQuantity } from "ethers";
import fc from "fast-check";

import { type RunningNode, startHardhatNode } from "../support/nodes";
import { artifact, configured, FIRST_ACCOUNT, FIRST_CONTRACT, rpcOf } from "./support";

const LIMIT = 100;
const COUNTER = new Interface([
  "function set(uint256)",
  "function add(uint256)",
  "function refuse()",
]);
const WALLETS = [1, 2, 3].map((index) =>
  HDNodeWallet.fromPhrase(
    "test test test test test test test test test test test junk",
    "",
    `m/44'/60'/0'/0/${index}`,
  ),
);

const send = fc.record({
  kind: fc.constant("send" as const),
  sender: fc.nat(WALLETS.length - 1),
  call: fc.constantFrom("add", "add", "set", "refuse"),
  amount: fc.nat(LIMIT + 20),
  tip: fc.integer({ min: 1, max: 1000 }),
  signed: fc.boolean(),
});
const step = fc.oneof(
  { weight: 6, arbitrary: send },
  { weight: 2, arbitrary: fc.record({ kind: fc.constantFrom("evm_mine", "hardhat_mine") }) },
  {
    weight: 1,
    arbitrary: fc.record({ kind: fc.constantFrom("automine on", "automine off", "automine off") }),
  },
  { weight: 1, arbitrary: fc.record({ kind: fc.constantFrom("snapshot", "revert") }) },
);
type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never;

type Call = (method: string, ...params: unknown[]) => Promise<any>;

function caller(node: RunningNode): Call {
  return (method, ...params) => rpcOf(node.url).request({ method, params });
}

/** Plays the steps, and gives each transaction that was sent by its hash. */
async function play(call: Call, steps: Step[]) {
  const sent = new Map<string, object>();
  const snapshots: string[] = [];
  for (const each of [...steps, { kind: "evm_mine" as const }]) {
    if (each.kind === "send") {
      const wallet = WALLETS[each.sender];
      const fields = {
        to: FIRST_CONTRACT,
        data: COUNTER.encodeFunctionData(each.call, each.call === "refuse" ? [] : [each.amount]),
        nonce: await call("eth_getTransactionCount", wallet.address, "pending"),
        maxFeePerGas: toQuantity(10n ** 10n),
        maxPriorityFeePerGas: toQuantity(each.tip),
      };
      const unsigned = { ...fields, from: wallet.address, gas: "0x30000" };
      const hash = each.signed
        ? await call(
            "eth_sendRawTransaction",
            await wallet.signTransaction({ ...fields, gasLimit: 0x30000, chainId: 31337 }),
          )
        : await call("eth_sendTransaction", unsigned);
      sent.set(hash, unsigned);
    } else if (each.kind === "snapshot") snapshots.push(await call("evm_snapshot"));
    else if (each.kind === "revert") await call("evm_revert", snapshots.pop() ?? "0xffffff");
    else if (each.kind.startsWith("automine"))
      await call("evm_setAutomine", each.kind.endsWith("on"));
    else await call(each.kind);
  }
  return sent;
}

async function observe(call: Call) {
  const { miner } = await call("eth_getBlockByNumber", "latest", false);
  const accounts = [];
  for (const address of [...WALLETS.map((wallet) => wallet.address), miner, FIRST_CONTRACT]) {
    accounts.push([
      await call("eth_getBalance", address),
      await call("eth_getTransactionCount", address),
    ]);
  }
  const logs = (await call("eth_getLogs", { fromBlock: "0x0" })).map(
    ({ blockNumber, transactionHash, logIndex, topics, data }: any) => ({
      blockNumber,
      transactionHash,
      logIndex,
      topics,
      data,
    }),
  );
  return { accounts, logs, storage: await call("eth_getStorageAt", FIRST_CONTRACT, "0x0") };
}

export function describeAgainstPlainHardhat(project: string) {
  describe("random sends, drops, mines, snapshots and reverts", () => {
    const networks = { hardhat: { throwOnTransactionFailures: false, loggingEnabled: false } };
    const assertions = [{ adopter: FIRST_CONTRACT, assertion: "AtMost", args: [LIMIT] }];
    let nodes: RunningNode[] = [];

    before(async () => {
      nodes = await Promise.all([
        startHardhatNode(
          project,
          [],
          configured({ networks, credible: { mode: "drop", assertions } }),
        ),
        startHardhatNode(project, ["--config", "hardhat.plain.js"], configured({ networks })),
      ]);
      const { bytecode: data } = artifact(project, "Counter", "Counter");
      const fees = { gas: "0x200000", gasPrice: toQuantity(10n ** 10n) };
      for (const node of nodes)
        await caller(node)("eth_sendTransaction", { from: FIRST_ACCOUNT, data, ...fees });
    });

    after(() => Promise.all(nodes.map((node) => node.stop())));

    it("end as on a plain Hardhat that was sent only the accepted transactions", async () => {
      const [guarded, plain] = nodes.map(caller);
      let sharedBlocks = 0;
      await plain("evm_setAutomine", false);

      const property = fc.asyncProperty(
        fc.array(step, { minLength: 25, maxLength: 40 }),
        async (steps) => {
          const starts = [await guarded("evm_snapshot"), await plain("evm_snapshot")];
          try {
            await guarded("evm_setAutomine", true);
            const sent = await play(guarded, steps);

            for (let number = 2; number <= Number(await guarded("eth_blockNumber")); number++) {
              const { transactions } = await guarded(
                "eth_getBlockByNumber",
                toQuantity(number),
                false,
              );
              for (const hash of transactions) {
                expect((await guarded("credible_verdict", hash)).status).to.be.oneOf([
                  "passed",
                  "reverted",
                ]);
                await plain("eth_sendTransaction", sent.get(hash));
              }
              await plain("evm_mine");
              if (transactions.length > 1) sharedBlocks++;
            }
            const outcome = await observe(guarded);
            expect(outcome).to.deep.equal(await observe(plain));
            for (const { data } of outcome.logs) expect(Number(data)).to.be.at.most(LIMIT);
          } finally {
            await guarded("evm_revert", starts[0]);
            await plain("evm_revert", starts[1]);
          }
        },
      );
      await fc.assert(property, { seed: 4, numRuns: 12, endOnFailure: true });

      const dropped = nodes[0].output().split("Dropped transaction").length - 1;
      expect(dropped, "drops were exercised").to.be.above(20);
      expect(sharedBlocks, "the mempool was exercised").to.be.above(5);
    });
  });
}
