// Our execution against two that we did not write. DIFFERENTIAL_RUNS=7500 makes it a long run.
import { expect } from "chai";
import { toBeHex, toQuantity, Wallet } from "ethers";
import fc from "fast-check";

import { blockEnvOf, fetchBlock } from "../../src/chain/block";
import { toBigInt, toHex } from "../../src/chain/hex";
import { CachedState, Overlay } from "../../src/chain/overlay";
import { receiptDifference } from "../../src/chain/receipt";
import { ask, type Rpc } from "../../src/chain/rpc";
import { rpcState } from "../../src/chain/rpc-state";
import type { Hardfork } from "../../src/chain/rules";
import type { StateReader } from "../../src/chain/state";
import { transactionOf } from "../../src/chain/transaction";
import { execute } from "../../src/engine/trace/execute";
import type { Frame, Trace } from "../../src/engine/trace/trace";
import { TraceIndex } from "../../src/engine/trace/trace-index";
import { configured, FIRST_ACCOUNT, rpcOf } from "../enforcer/support";
import { fixture } from "../support/hardhat";
import { type RunningNode, startAnvil, startHardhatNode } from "../support/nodes";
import { type Case, cases, contractAt, CONTRACTS, REPORT_WORDS, SLOTS } from "./programs";

const RUNS = Number(process.env.DIFFERENTIAL_RUNS ?? 60);
const SEED = Number(process.env.DIFFERENTIAL_SEED ?? 11);
const AUTHORITY = new Wallet(toBeHex(7702, 32));

/** Sets the case up on a node, mines it there, and executes it here on the state before. */
async function replay(rpc: Rpc, hardfork: Hardfork, example: Case) {
  await Promise.all(
    example.contracts.flatMap(({ code, balance, slots }, index) => [
      ask(rpc, "hardhat_setCode", contractAt(index), code),
      ask(rpc, "hardhat_setBalance", contractAt(index), toQuantity(balance)),
      ...slots.map((value, slot) =>
        ask(rpc, "hardhat_setStorageAt", contractAt(index), toQuantity(slot), toBeHex(value, 32)),
      ),
    ]),
  );
  await ask(rpc, "evm_mine");

  const delegates = example.delegates && example.creation === null && hardfork !== "cancun";
  const { signature } = AUTHORITY.authorizeSync({
    address: contractAt(CONTRACTS - 1),
    chainId: 0,
    nonce: 0,
  });
  const signed = {
    yParity: toQuantity(signature.yParity),
    r: toQuantity(signature.r),
    s: toQuantity(signature.s),
  };
  const hash = await ask<string>(rpc, "eth_sendTransaction", {
    from: FIRST_ACCOUNT,
    ...(example.creation === null ? { to: contractAt(0) } : { data: `0x${example.creation}` }),
    value: toQuantity(example.value),
    gas: toQuantity(example.gas + 50 * (example.creation?.length ?? 0)),
    maxFeePerGas: "0x2540be400",
    maxPriorityFeePerGas: "0x7",
    ...(example.accessList && {
      accessList: [{ address: contractAt(1), storageKeys: [toBeHex(1, 32)] }],
    }),
    ...(delegates && {
      authorizationList: [
        { chainId: "0x0", address: contractAt(CONTRACTS - 1), nonce: "0x0", ...signed },
      ],
    }),
  });
  await ask(rpc, "evm_mine");

  const block = await fetchBlock<any>(rpc, "latest", true);
  const state = new CachedState(rpcState(rpc, toQuantity(BigInt(block.number) - 1n)));
  const executionEnv = {
    rules: { chainId: 31337n, hardfork },
    block: blockEnvOf(block, rpc),
    state,
  };
  const trace = await execute(transactionOf(block.transactions[0]), executionEnv);
  const receipt = await ask<any>(rpc, "eth_getTransactionReceipt", hash);
  expect(receiptDifference(trace, receipt)).to.equal(undefined);
  return { hash, trace, state, receipt };
}

const KINDS = {
  CALL: "call",
  STATICCALL: "staticcall",
  DELEGATECALL: "delegatecall",
  CALLCODE: "callcode",
  CREATE: "create",
  CREATE2: "create",
};

/** A frame that never got to run has no address and no price in either tracer's terms. */
const ranNothing = (error?: string) => /insufficient|collision|nonce/i.test(error ?? "");

function theirTree(frame: any): object {
  const failed = frame.error !== undefined;
  const kind = KINDS[frame.type as keyof typeof KINDS];
  const children = (frame.calls ?? []).filter(
    ({ type, error }: any) => type !== "SELFDESTRUCT" && !ranNothing(error),
  );
  return {
    kind,
    failed,
    input: frame.input,
    output: kind === "create" && failed ? undefined : (frame.output ?? "0x"),
    to: kind === "create" && failed ? undefined : frame.to,
    value: kind === "staticcall" || kind === "delegatecall" ? undefined : BigInt(frame.value),
    children: children.map((child: any) => ({
      ...theirTree(child),
      from: child.from,
      gas: BigInt(child.gas),
      gasUsed: BigInt(child.gasUsed),
    })),
  };
}

function ourTree({
  kind,
  error,
  input,
  output,
  codeAddress,
  target,
  value,
  children,
}: Frame): object {
  const failed = error !== undefined;
  return {
    kind,
    failed,
    input: toHex(input),
    output: kind === "create" && failed ? undefined : toHex(output),
    to: kind === "create" && failed ? undefined : codeAddress,
    value: kind === "staticcall" || kind === "delegatecall" ? undefined : value,
    children: children
      .filter((child) => !ranNothing(child.error))
      .map((child) => ({
        ...ourTree(child),
        from: target,
        gas: child.gasLimit,
        gasUsed: child.gasUsed,
      })),
  };
}

/** Both ways: what the tracer saw change, and what we wrote, must be as the node has it. */
async function compareState(rpc: Rpc, hash: string, trace: Trace, before: StateReader) {
  const { pre, post } = await ask<any>(rpc, "debug_traceTransaction", hash, {
    tracer: "prestateTracer",
    tracerConfig: { diffMode: true },
  });
  const ours = new Overlay(before).apply(trace.journal);
  const theirs = rpcState(rpc, "latest");
  const addresses = new Set([
    ...Object.keys({ ...pre, ...post }),
    ...trace.journal.map(({ address }) => address),
  ]);
  for (const address of addresses) {
    expect(await ours.account(address), address).to.deep.equal(await theirs.account(address));
    const written = trace.journal.flatMap((write) =>
      write.kind === "storage" && write.address === address ? write.slot : [],
    );
    const traced = Object.keys({ ...pre[address]?.storage, ...post[address]?.storage }).map(BigInt);
    for (const slot of new Set([...written, ...traced])) {
      expect(await ours.storage(address, slot), `${address} ${slot}`).to.equal(
        await theirs.storage(address, slot),
      );
    }
  }
}

/** Holds each call's two snapshots against the report that its program logged. Gives how many. */
async function compareSnapshots(trace: Trace, before: StateReader, receipt: any) {
  const index = new TraceIndex(trace, before);
  let compared = 0;
  for (const { frame, pre, post, kind } of trace.calls) {
    // The calls of a failed constructor are given the state before it, by design.
    if (frame.output.length !== 32 * (REPORT_WORDS + 1) || pre !== frame.pre) continue;
    if (toBigInt(frame.input.subarray(32)) === 0n) {
      expect(receipt.logs[post.logs - 1].data).to.equal(toHex(frame.output));
    }
    const logged = Array.from({ length: REPORT_WORDS }, (_, at) =>
      toBigInt(frame.output.subarray(32 * at, 32 * at + 32)),
    );
    const incoming = kind === "call" && frame.caller !== frame.target ? frame.value : 0n;
    const seen = [];
    for (const [mark, received] of [
      [pre, incoming],
      [post, 0n],
    ] as const) {
      const state = index.stateAt(mark);
      for (const slot of SLOTS) seen.push(await state.storage(frame.target, BigInt(slot)));
      seen.push((await state.account(frame.target)).balance + received);
    }
    expect(seen).to.deep.equal(logged);
    compared++;
  }
  return compared;
}

function features({ root, transaction }: Trace): string[] {
  const walk = (frame: Frame): string[] => [
    `${frame.kind} ${frame.error ? "failed" : "passed"}`,
    ...frame.children.flatMap(walk),
  ];
  return [`type ${transaction.type}`, ...walk(root)];
}

for (const hardfork of ["osaka", "cancun"] as const) {
  describe(`random programs on ${hardfork}`, () => {
    let nodes: RunningNode[] = [];

    before(async () => {
      const hardhat = {
        hardfork,
        throwOnTransactionFailures: false,
        loggingEnabled: false,
        mining: { auto: false },
      };
      nodes = await Promise.all([
        startAnvil(["--hardfork", hardfork, "--no-mining"]),
        startHardhatNode(
          fixture("enforcement"),
          ["--config", "hardhat.plain.js"],
          // Another test file compiles that project meanwhile, and a node reads what it finds.
          configured({ networks: { hardhat }, paths: { artifacts: "cache/none" } }),
        ),
      ]);
    });

    after(() => Promise.all(nodes.map((node) => node.stop())));

    it("give anvil's calls, logs, gas and state, Hardhat's receipts, and the snapshots that they log", async () => {
      const [anvil, hardhat] = nodes.map(({ url }) => rpcOf(url));
      const seen = new Set<string>();
      let snapshots = 0;

      const property = fc.asyncProperty(cases(AUTHORITY.address), async (example) => {
        const starts = await Promise.all([anvil, hardhat].map((rpc) => ask(rpc, "evm_snapshot")));
        try {
          // anvil refunds an authority that does not exist as if it did, against EIP-7702. On Hardhat
          // the authority stays absent.
          await ask(anvil, "hardhat_setBalance", AUTHORITY.address, "0x1");
          const { hash, trace, state, receipt } = await replay(anvil, hardfork, example);
          const calls = await ask(anvil, "debug_traceTransaction", hash, { tracer: "callTracer" });
          expect(ourTree(trace.root)).to.deep.equal(theirTree(calls));
          await compareState(anvil, hash, trace, state);
          snapshots += await compareSnapshots(trace, state, receipt);
          await replay(hardhat, hardfork, example);
          for (const feature of features(trace)) seen.add(feature);
        } finally {
          await Promise.all([anvil, hardhat].map((rpc, at) => ask(rpc, "evm_revert", starts[at])));
        }
      });
      const numRuns = hardfork === "osaka" ? RUNS : Math.ceil(RUNS / 3);
      await fc.assert(property, { seed: SEED, numRuns, endOnFailure: true });

      expect(snapshots).to.be.above(numRuns / 2);
      if (hardfork === "osaka") {
        const kinds = [...new Set(Object.values(KINDS))];
        expect([...seen]).to.include.members([
          "type 4",
          ...kinds.flatMap((kind) => [`${kind} passed`, `${kind} failed`]),
        ]);
      }
    }).timeout(0);
  });
}
