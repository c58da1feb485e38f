import type { Hex } from "../../chain/hex";
import { ask, type Rpc, type RpcRequest } from "../../chain/rpc";
import type { Rules } from "../../chain/rules";
import type { ExecutionEnv } from "../../engine/trace/execute";
import { checkField } from "../../registration/fields";
import type { Court } from "../court";
import type { Gate } from "../gate";
import { isMine, isSend, paramsOf } from "../methods";
import type { MiningInterval } from "../network";
import { placeOf } from "../place";
import type { Referee } from "../referee";
import { automine } from "./automine";
import { BlockBuilder } from "./block-builder";
import { LocalChain, type WaitingTransaction } from "./chain";
import { IntervalTimer, MINING_INTERVAL } from "./interval";
import { mine } from "./mine";
import type { LocalParts } from "./parts";
import type { SettingsWatch } from "./settings";

/** Guards a Hardhat network in this process, where every change of the chain passes through us. */
export class LocalGate implements Gate {
  readonly rpc: Rpc;
  private readonly parts: LocalParts;
  private readonly timer = new IntervalTimer((stillSet) =>
    this.parts.court.exclusively("interval mining", () =>
      stillSet() ? this.mineOnTime() : undefined,
    ),
  );
  private ownsTimer = false;

  /** @param prepare Loads what is in force but not loaded yet. */
  constructor(
    court: Court,
    referee: Referee,
    watch: SettingsWatch,
    private readonly prepare: () => Promise<void>,
  ) {
    this.rpc = watch.quiet;
    const chain = new LocalChain(this.rpc, watch.initial);
    this.parts = { court, referee, watch, chain, builder: new BlockBuilder(court, chain, referee) };
  }

  rules(): Promise<Rules> {
    return this.parts.chain.rules();
  }

  executionEnv(): Promise<ExecutionEnv> {
    return new LocalChain(this.rpc, this.parts.watch.initial).pending();
  }

  async engage(): Promise<void> {
    if (this.ownsTimer) return;
    const { watch, chain } = this.parts;
    if (watch.interval !== 0) await ask(this.rpc, "evm_setIntervalMining", 0);
    chain.forget();
    this.timer.set(watch.interval);
    this.ownsTimer = true;
  }

  async handle(request: RpcRequest): Promise<unknown> {
    const { court, chain, builder, watch } = this.parts;
    const { method } = request;
    if (court.ledger.active && (isSend(method) || isMine(method))) {
      await this.prepare();
      await this.engage();
      if (isMine(method)) return mine(request, builder, chain, watch.loud);
      return watch.automine ? automine(this.parts, request) : this.enqueue(request);
    }
    const [interval] = paramsOf(request);
    if (method === "evm_setIntervalMining" && this.ownsTimer) {
      checkField("The mining interval", interval, MINING_INTERVAL);
      this.timer.set(interval as MiningInterval);
      return true;
    }
    if (method !== "evm_snapshot") chain.forget();
    const result = await watch.loud.request(request);
    if (method === "hardhat_reset") {
      // Hardhat's own timer may be running again; `engage` takes it over before anything is judged.
      this.timer.set(0);
      this.ownsTimer = false;
    }
    return result;
  }

  /** Without automine nothing is judged yet: only the state at mining counts. */
  private async enqueue(request: RpcRequest): Promise<Hex> {
    const { court, watch } = this.parts;
    const hash = (await watch.loud.request(request)) as Hex;
    if (court.ledger.entries.once.length > 0) {
      court.ledger.bindOnce(
        placeOf(await ask<WaitingTransaction>(this.rpc, "eth_getTransactionByHash", hash)),
      );
    }
    court.history.sentUnjudged(hash);
    return hash;
  }

  private async mineOnTime(): Promise<void> {
    const { court, chain, builder, watch } = this.parts;
    const waiting = await builder.hasMinable();
    if (waiting && court.ledger.active) {
      await this.prepare();
      await builder.build(() => ask(watch.loud, "evm_mine"));
    } else {
      chain.forget();
      await ask(waiting ? watch.loud : watch.quiet, "evm_mine");
    }
  }
}
