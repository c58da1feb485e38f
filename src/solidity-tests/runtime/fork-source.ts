import { blockEnvOf, type BlockEnv, fetchBlock } from "../../chain/block";
import { type Hex, toQuantity } from "../../chain/hex";
import { CachedState, Overlay } from "../../chain/overlay";
import { receiptDifference, type RpcReceipt } from "../../chain/receipt";
import { ask, type Rpc } from "../../chain/rpc";
import { rpcState } from "../../chain/rpc-state";
import type { Hardfork } from "../../chain/rules";
import type { StateReader } from "../../chain/state";
import { type RpcTransaction, transactionOf } from "../../chain/transaction";
import { execute } from "../../engine/trace/execute";
import { CredibleError, messageOf } from "../../errors";
import { TestAbort } from "./errors";
import type { Services } from "./services";

/** A chain at one moment, as its node has it. */
export interface ForkPoint {
  readonly chainId: bigint;
  readonly block: BlockEnv;
  readonly state: StateReader;
}

/** After a block, or just before the transaction with a hash. Absent for the latest block. */
export type ForkPosition = bigint | Hex | undefined;

/** The state just before a transaction, by running those that precede it in its block. */
async function beforeTransaction(
  rpc: Rpc,
  hash: Hex,
  chainId: bigint,
  hardfork: Hardfork,
): Promise<ForkPoint> {
  const receiptOf = (of: Hex): Promise<(RpcReceipt & { blockNumber: Hex }) | null> =>
    ask(rpc, "eth_getTransactionReceipt", of);
  const mined = await receiptOf(hash);
  if (!mined) throw new CredibleError(`The node has no mined transaction ${hash}. Check the hash.`);
  const header = await fetchBlock<RpcTransaction & { hash: Hex }>(rpc, mined.blockNumber, true);
  const block = blockEnvOf(header, rpc);
  const state = new Overlay(new CachedState(rpcState(rpc, toQuantity(block.number - 1n))));
  for (const earlier of header.transactions) {
    if (earlier.hash === hash) return { chainId, block, state };
    const [trace, receipt] = await Promise.all([
      execute(transactionOf(earlier), { rules: { chainId, hardfork }, block, state }),
      receiptOf(earlier.hash),
    ]);
    const difference = receipt ? receiptDifference(trace, receipt) : "the node has no receipt";
    if (difference !== undefined) {
      throw new CredibleError(
        `The earlier transaction ${earlier.hash} does not replay as it was mined: ${difference}. ` +
          "Set evm_version in foundry.toml to the block's hardfork, or fork at a block number.",
      );
    }
    state.apply(trace.journal);
  }
  throw new CredibleError(`Transaction ${hash} has left its block. Run the test again.`);
}

/**
 * The chains that the tests of one command fork. Each value is read from its node once, and the
 * latest block of a URL stays the one that the first test saw.
 */
export class ForkSource {
  private readonly nodes = new Map<string, Promise<Rpc>>();
  private readonly points = new Map<string, Promise<ForkPoint>>();

  constructor(
    private readonly connect: Services["connect"],
    private readonly hardfork: Hardfork,
  ) {}

  /** Rejects with a `CredibleError` if the node lacks the position, and with a `TestAbort` if it fails. */
  at(url: string, position: ForkPosition): Promise<ForkPoint> {
    const key = `${position} ${url}`;
    if (!this.points.has(key)) {
      const point = this.read(url, position);
      this.points.set(key, point);
      point.catch(() => this.points.delete(key));
    }
    return this.points.get(key)!;
  }

  private async read(url: string, position: ForkPosition): Promise<ForkPoint> {
    if (!this.nodes.has(url)) this.nodes.set(url, this.connect(url));
    const node = await this.nodes.get(url)!;
    // State is read in the middle of a call, where a test must not take a fault for a revert.
    const rpc: Rpc = {
      request: (request) =>
        node.request(request).catch((error: unknown) => {
          throw new TestAbort("failed", `The fork cannot be read. ${messageOf(error)}`);
        }),
    };
    const chainId = BigInt(await ask<Hex>(rpc, "eth_chainId"));
    if (typeof position === "string")
      return beforeTransaction(rpc, position, chainId, this.hardfork);
    const header = await fetchBlock(rpc, position === undefined ? "latest" : toQuantity(position));
    const state = new CachedState(rpcState(rpc, header.number));
    return { chainId, block: blockEnvOf(header, rpc), state };
  }
}
