import { type Block, createBlockHeader } from "@ethereumjs/block";
import type { StateManagerInterface } from "@ethereumjs/common";
import {
  EVM,
  type EVMMockBlockchainInterface,
  type EVMResult,
  type EVMRunCallOpts,
  type ExecResult,
  Message,
  NobleBN254,
} from "@ethereumjs/evm";
import { createVM, type VM } from "@ethereumjs/vm";

import type { BlockEnv } from "../../chain/block";
import { toBytes } from "../../chain/hex";
import type { Rules } from "../../chain/rules";
import { EMPTY_STATE } from "../../chain/state";
import { FixedCommon } from "./common";
import type { Execution, FrameKind } from "./execution";
import { type FrameRunner, frameRunner } from "./interpreter";
import { instrumentedOpcodes, type Seat } from "./opcodes";
import { rip7212Precompiles } from "./rip7212";
import { World } from "./world";
import {
  addressOf,
  evmAddress,
  worldJournal,
  WorldStateManager,
  worldTransientStorage,
} from "./world-adapters";

function idle(): Execution {
  return { world: new World(EMPTY_STATE), block: undefined as never, hooks: {} };
}

/** An EVM whose state, block and hooks are those of whichever execution has its seat. */
export class Machine extends EVM {
  vm!: VM;
  private runFrame?: FrameRunner;

  private constructor(
    rules: Rules,
    private readonly seat: Seat & { execution: Execution },
    readonly state: WorldStateManager,
  ) {
    const common = new FixedCommon(rules);
    const getBlock = async (number: number): Promise<{ hash(): Uint8Array }> => {
      const hash = toBytes(await seat.execution.block.hashOf(BigInt(number)));
      return { hash: () => hash };
    };
    super({
      common,
      stateManager: state as unknown as StateManagerInterface,
      blockchain: { getBlock } as EVMMockBlockchainInterface,
      customOpcodes: instrumentedOpcodes(common, seat, rules.coverageProbe),
      customPrecompiles: rip7212Precompiles(rules),
      bn254: new NobleBN254(),
      allowUnlimitedContractSize: rules.unlimitedCodeSize,
      allowUnlimitedInitCodeSize: rules.unlimitedCodeSize,
    });
    const world = (): World => seat.execution.world;
    Object.assign(this, {
      journal: worldJournal(world, state),
      transientStorage: worldTransientStorage(world),
    });
    this.events.on("newContract", ({ address }) =>
      seat.execution.hooks.newContract?.(addressOf(address)),
    );
  }

  static async create(rules: Rules): Promise<Machine> {
    const seat = { execution: idle() };
    const machine = new Machine(rules, seat, new WorldStateManager(() => seat.execution.world));
    const { common, stateManager } = machine;
    machine.vm = await createVM({ common, stateManager, evm: machine });
    machine.runFrame = frameRunner(machine, await machine.runCode({ code: Uint8Array.of(0) }));
    return machine;
  }

  /** The execution's block as ethereumjs reads it. `baseFee` is what fees are validated against. */
  block(baseFee = this.seat.execution.block.baseFee): Block {
    const env = (): BlockEnv => this.seat.execution.block;
    const header = {
      get number() {
        return env().number;
      },
      get timestamp() {
        return env().timestamp;
      },
      get coinbase() {
        return evmAddress(env().coinbase);
      },
      get gasLimit() {
        return env().gasLimit;
      },
      gasUsed: 0n,
      baseFeePerGas: baseFee,
      getBlobGasPrice: () =>
        createBlockHeader(
          { excessBlobGas: env().excessBlobGas },
          { common: this.common, skipConsensusFormatValidation: true },
        ).getBlobGasPrice(),
    };
    return { header } as Block;
  }

  override runCall(options: EVMRunCallOpts): Promise<EVMResult> {
    const { seat } = this;
    const message = options.message ?? new Message({ gasLimit: 0n, ...options });
    const kind: FrameKind = seat.opening ?? (message.to === undefined ? "create" : "call");
    seat.opening = undefined;
    this.state.reportAbsence = false;
    const proceed = (): Promise<EVMResult> => super.runCall(options);
    return seat.execution.hooks.frame?.(kind, message, proceed) ?? proceed();
  }

  /** Where no ETH moves, the original only writes both accounts back unchanged, and copies much. */
  protected override async _executeCall(
    message: Parameters<EVM["_executeCall"]>[0],
  ): Promise<EVMResult> {
    if (message.value === 0n || message.delegatecall) {
      await this._loadCode(message);
      const hasCode = message.code instanceof Uint8Array && message.code.length > 0;
      if (hasCode) return { execResult: await this.runInterpreter(message) };
    }
    return super._executeCall(message);
  }

  protected override runInterpreter(message: Message): Promise<ExecResult> {
    if (this.runFrame === undefined) return super.runInterpreter(message);
    const { origin, gasPrice } = this._tx!;
    return this.runFrame(message, { block: this._block!, origin, gasPrice });
  }

  async serve<Result>(execution: Execution, work: () => Promise<Result>): Promise<Result> {
    const { step } = execution.hooks;
    this.seat.execution = execution;
    if (step) this.events.on("step", (event) => step(event));
    try {
      return await work();
    } finally {
      this.events.removeAllListeners("step");
      this.seat.execution = idle();
      this.seat.opening = undefined;
      this.state.hideNextCode = this.state.reportAbsence = false;
    }
  }
}

/** Building a machine takes milliseconds, so idle ones wait here, by their rules. */
const pools = new Map<string, Machine[]>();

/** Lends a machine for the length of `work`. Executions may nest and overlap. */
export async function withMachine<Result>(
  rules: Rules,
  execution: Execution,
  work: (machine: Machine) => Promise<Result>,
): Promise<Result> {
  const key = [
    rules.chainId,
    rules.hardfork,
    !!rules.unlimitedCodeSize,
    !!rules.rip7212,
    rules.coverageProbe,
  ].join();
  const pool = pools.get(key) ?? [];
  pools.set(key, pool);
  const machine = pool.pop() ?? (await Machine.create(rules));
  try {
    return await machine.serve(execution, () => work(machine));
  } finally {
    pool.push(machine);
  }
}
