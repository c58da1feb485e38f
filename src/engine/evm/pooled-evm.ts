import type { Block } from "@ethereumjs/block";
import type { StateManagerInterface } from "@ethereumjs/common";
import {
  type EVMMockBlockchainInterface,
  type EVMResult,
  type EVMRunCallOpts,
  type ExecResult,
  Message,
} from "@ethereumjs/evm";
import { createVM, type VM } from "@ethereumjs/vm";

import { type Address, toBytes } from "../../chain/hex";
import { loadKeccak } from "../../chain/keccak";
import type { Rules } from "../../chain/rules";
import { EMPTY_STATE } from "../../chain/state";
import { BN254_ADDRESSES, lazyBn254, loadBn254 } from "./bn254";
import { mayBeDelegation } from "./bytecode";
import { FixedCommon } from "./common";
import { ECRECOVER_ADDRESS, loadSecp256k1 } from "./ecrecover";
import type { EvmContext, Execution, FrameKind } from "./execution";
import { HeaderView } from "./header-view";
import { ExtensibleEvm } from "./internals";
import { FrameRunner, type TransactionEnv } from "./interpreter";
import { instrumentedOpcodes } from "./opcodes";
import { rip7212Precompiles } from "./rip7212";
import { World } from "./world";
import {
  addressOf,
  worldJournal,
  WorldStateManager,
  worldTransientStorage,
} from "./world-adapters";

/** Held between executions, so that the last one can be collected. */
const IDLE: Execution = { world: new World(EMPTY_STATE), block: undefined as never, hooks: {} };

/** An EVM whose state, block and hooks are those of the execution that has borrowed it. */
export class PooledEvm extends ExtensibleEvm {
  vm!: VM;
  readonly precompileAddresses: ReadonlySet<Address>;
  private readonly frames: FrameRunner;
  private transaction?: TransactionEnv;

  private constructor(
    rules: Rules,
    private readonly context: EvmContext,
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
      customOpcodes: instrumentedOpcodes(common, context, rules),
      customPrecompiles: rip7212Precompiles(rules),
      bn254: lazyBn254,
      allowUnlimitedContractSize: rules.unlimitedCodeSize,
      allowUnlimitedInitCodeSize: rules.unlimitedCodeSize,
    });
    const world = (): World => context.execution.world;
    this.replaceParts({
      journal: worldJournal(world, state),
      transientStorage: worldTransientStorage(world),
    });
    this.events.on("newContract", ({ address }) =>
      context.execution.hooks.newContract?.(addressOf(address)),
    );
    this.precompileAddresses = new Set([...this.precompiles.keys()].map((key) => `0x${key}`));
    this.frames = new FrameRunner(this);
  }

  static async create(rules: Rules): Promise<PooledEvm> {
    await loadKeccak();
    const context = { execution: IDLE, opening: undefined };
    const evm = new PooledEvm(rules, context, new WorldStateManager(() => context.execution.world));
    const { common, stateManager } = evm;
    evm.vm = await createVM({ common, stateManager, evm: evm });
    return evm;
  }

  /** The execution's block as ethereumjs reads it. `baseFee` is what fees are validated against. */
  block(baseFee = this.context.execution.block.baseFee): Block {
    return { header: new HeaderView(this.context, this.common, baseFee) } as unknown as Block;
  }

  override runCall(options: EVMRunCallOpts): Promise<EVMResult> {
    const { context } = this;
    const message = options.message ?? this.begin(options);
    const kind: FrameKind = context.opening ?? (message.to === undefined ? "create" : "call");
    context.opening = undefined;
    const proceed = (): Promise<EVMResult> =>
      message.to ? this.sendCall(message, options) : super.runCall(options);
    return context.execution.hooks.frame?.(kind, message, proceed) ?? proceed();
  }

  /** Gives the message of the outermost frame. */
  private begin(options: EVMRunCallOpts): Message {
    const { block, caller, origin = caller, gasPrice = 0n } = options;
    this.transaction = { block: block!, origin: origin!, gasPrice };
    this.state.reportAbsence = false;
    const message = new Message(options as typeof options & { gasLimit: bigint });
    message.selfdestruct = new Map();
    message.createdAddresses = new Set();
    return message;
  }

  /**
   * Most calls move no ETH and run a contract's own code. For those, ethereumjs would only write both
   * accounts back unchanged, with a dozen promises, so they go straight to their frame.
   */
  private async sendCall(message: Message, options: EVMRunCallOpts): Promise<EVMResult> {
    const { world } = this.context.execution;
    const address = addressOf(message.codeAddress);
    if (BN254_ADDRESSES.has(address)) await loadBn254();
    if (address === ECRECOVER_ADDRESS) await loadSecp256k1();
    const movesEther = message.value !== 0n && !message.delegatecall;
    if (movesEther || this.precompileAddresses.has(address)) return super.runCall(options);
    const found = world.account(address);
    const { code } = found instanceof Promise ? await found : found;
    if (code.length === 0 || mayBeDelegation(code)) return super.runCall(options);

    world.checkpoint();
    const execResult = await this.runFrame(message, code);
    if (execResult.exceptionError === undefined) world.commit();
    else {
      world.revert();
      execResult.selfdestruct = execResult.createdAddresses = undefined;
      execResult.gasRefund = 0n;
    }
    return { execResult };
  }

  protected runFrame(message: Message, code: Uint8Array): Promise<ExecResult> {
    return this.frames.run(message, code, this.transaction!, this.context.execution);
  }

  async serve<Result>(execution: Execution, work: () => Promise<Result>): Promise<Result> {
    this.context.execution = execution;
    try {
      return await work();
    } finally {
      this.context.execution = IDLE;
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
    !!rules.noRefunds,
    rules.omittedEips,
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
