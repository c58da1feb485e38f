import type { Hex } from "../../chain/hex";
import { ask, type RpcRequest } from "../../chain/rpc";
import { InvalidTransactionError } from "../../engine/evm/transact";
import { CredibleError } from "../../errors";
import type { PreparedSend } from "../network";
import { nonceKey } from "../nonce-key";
import type { RegistrationStore } from "../registration-store";
import type { VerdictRecorder } from "../verdict-recorder";
import type { LocalNetwork } from "./local-network";
import type { Mempool } from "./mempool";

/**
 * Under automine, Hardhat mines a send together with whatever waits from a time when that was off.
 * To learn the order, the send joins the mempool first. Once the block is judged, it is taken out and
 * really sent.
 */
export class AutomineWithMempool {
  constructor(
    private readonly network: LocalNetwork,
    private readonly mempool: Mempool,
    private readonly store: RegistrationStore,
    private readonly recorder: VerdictRecorder,
  ) {}

  async send(request: RpcRequest): Promise<Hex> {
    const { network } = this;
    let prepared: PreparedSend;
    try {
      prepared = await this.prepare(request);
    } catch (error) {
      return network.refuseUnjudged(request, error);
    }
    await ask(network.rpc, "evm_setAutomine", false);
    try {
      return await this.sendFromMempool(prepared);
    } finally {
      await ask(network.rpc, "evm_setAutomine", true);
    }
  }

  /** The mempool would take a transaction that Hardhat refuses under automine. */
  private async prepare(request: RpcRequest): Promise<PreparedSend> {
    const { network } = this;
    const prepared = await network.prepare(request, true);
    const { from, nonce, maxFeePerGas } = prepared.submission.transaction;
    if (nonce !== BigInt(await ask<Hex>(network.rpc, "eth_getTransactionCount", from, "pending")))
      throw new InvalidTransactionError("its nonce is not the next");
    if (maxFeePerGas < prepared.executionEnv.block.baseFee)
      throw new InvalidTransactionError("its fee is below the base fee");
    return prepared;
  }

  private async sendFromMempool(prepared: PreparedSend): Promise<Hex> {
    const { network, mempool, store } = this;
    const { submission } = prepared;
    const hash = (await network.rpc.request(submission.request)) as Hex;
    const key = nonceKey(submission.transaction);
    const withdraw = async (error: unknown): Promise<never> => {
      await ask(network.rpc, "hardhat_dropTransaction", hash);
      store.releaseOnce(key);
      throw error;
    };
    store.bindOnce(key);
    const block = await mempool.judgeBlock(hash).catch(withdraw);
    const { admitted, unmet, refused } = block;
    if (unmet) {
      const message = `This send was not made, because of a transaction that waited before it. ${unmet.message}`;
      await withdraw(new CredibleError(message));
    }
    if (refused) return this.recorder.refused(refused.judged, submission, refused.action);

    const own = admitted.find((each) => each.hash === hash);
    if (
      own === undefined ||
      (await mempool.hasMinable(new Set(admitted.map((each) => each.hash))))
    ) {
      // More than a block waits, which Hardhat would mine in the same call, unjudged; or a drop has
      // left the send behind a gap in its sender's nonces, where it stays.
      while (await mempool.hasMinable())
        await mempool.mineBlock(() => ask(network.logged, "evm_mine"));
      return hash;
    }
    await ask(network.rpc, "hardhat_dropTransaction", hash);
    await ask(network.rpc, "evm_setAutomine", true);
    // The earlier snapshot would bring the dropped transactions back.
    const afterDrops = { ...prepared, snapshot: await network.snapshot() };
    const { failure } = await network.send(afterDrops, own.judged);
    await network.confirm(afterDrops, admitted);
    await mempool.record(block);
    if (failure) throw failure;
    return hash;
  }
}
