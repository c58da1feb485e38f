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
import { instrumentedOpcodes, type EvmContext } from "./opcodes";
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

/** An EVM whose state, block and hooks are those of the execution that has borrowed it. */
export class PooledEvm extends EVM {
  vm!: VM;
  private runFrame?: FrameRunner;

  private constructor(
    rules: Rules,
    private readonly context: EvmContext & { execution: Execution },
    readonly state: WorldStateManager,
  ) {
    const common = new FixedCommon(rules);
    const getBlock = async (number: number): Promise<{ hash(): Uint8Array }> => {
      const hash = toBytes(await context.execution.block.hashOf(BigInt(number)));
      return { hash: () => hash };
    };
    super({
      common,
      stateManager: state as unknown as StateManagerInterface,
      blockchain: { getBlock } as EVMMockBlockchainInterface,
      customOpcodes: instrumentedOpcodes(common, context, rules.coverageProbe),
      customPrecompiles: rip7212Precompiles(rules),
      bn254: new NobleBN254(),
      allowUnlimitedContractSize: rules.unlimitedCodeSize,
      allowUnlimitedInitCodeSize: rules.unlimitedCodeSize,
    });
    const world = (): World => context.execution.world;
    Object.assign(this, {
      journal: worldJournal(world, state),
      transientStorage: worldTransientStorage(world),
    });
    this.events.on("newContract", ({ address }) =>
      context.execution.hooks.newContract?.(addressOf(address)),
    );
  }

  static async create(rules: Rules): Promise<PooledEvm> {
    const context = { execution: idle() };
    const evm = new PooledEvm(rules, context, new WorldStateManager(() => context.execution.world));
    const { common, stateManager } = evm;
    evm.vm = await createVM({ common, stateManager, evm: evm });
    evm.runFrame = frameRunner(evm, await evm.runCode({ code: Uint8Array.of(0) }));
    return evm;
  }

  /** The execution's block as ethereumjs reads it. `baseFee` is what fees are validated against. */
  block(baseFee = this.context.execution.block.baseFee): Block {
    const env = (): BlockEnv => this.context.execution.block;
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
    const { context } = this;
    const message = options.message ?? new Message({ gasLimit: 0n, ...options });
    const kind: FrameKind = context.opening ?? (message.to === undefined ? "create" : "call");
    context.opening = undefined;
    this.state.reportAbsence = false;
    const proceed = (): Promise<EVMResult> => super.runCall(options);
    return context.execution.hooks.frame?.(kind, message, proceed) ?? proceed();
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
    this.context.execution = execution;
    if (step) this.events.on("step", (event) => step(event));
    try {
      return await work();
    } finally {
      this.events.removeAllListeners("step");
      this.context.execution = idle();
      this.context.opening = undefined;
      this.state.hideNextCode = this.state.reportAbsence = false;
    }
  }
}

/** Building an EVM takes milliseconds, so idle ones wait here, by their rules. */
const pools = new Map<string, PooledEvm[]>();

/** Lends an EVM for the length of `work`. Executions may nest and overlap. */
export async function withEvm<Result>(
  rules: Rules,
  execution: Execution,
  work: (evm: PooledEvm) => Promise<Result>,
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
  const evm = pool.pop() ?? (await PooledEvm.create(rules));
  try {
    return await evm.serve(execution, () => work(evm));
  } finally {
    pool.push(evm);
  }
}
