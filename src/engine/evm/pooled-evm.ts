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

import { andFinally, andThen, type Awaitable } from "../../chain/awaitable";
import { type Address, NO_BYTES, toBytes } from "../../chain/hex";
import { loadKeccak } from "../../chain/keccak";
import type { Rules } from "../../chain/rules";
import { EMPTY_STATE } from "../../chain/state";
import { BN254_ADDRESSES, lazyBn254, loadBn254 } from "./bn254";
import { mayBeDelegation } from "./bytecode";
import { FixedCommon } from "./common";
import { ECRECOVER_ADDRESS, loadSecp256k1 } from "./ecrecover";
import { addressOf, evmAddress } from "./evm-address";
import type { EvmContext, Execution, FrameKind } from "./execution";
import { returned } from "./frame-results";
import { HeaderView } from "./header-view";
import { ExtensibleEvm } from "./internals";
import { FrameRunner, type TransactionEnv } from "./interpreter";
import { instrumentedOpcodes } from "./opcodes";
import { rip7212Precompiles } from "./rip7212";
import { World } from "./world";
import { worldJournal, WorldStateManager, worldTransientStorage } from "./world-adapters";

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
    const context: EvmContext = {
      execution: IDLE,
      openFrame: (kind, message) => evm.openFrame(kind, message),
    };
    const evm: PooledEvm = new PooledEvm(
      rules,
      context,
      new WorldStateManager(() => context.execution.world),
    );
    const { common, stateManager } = evm;
    evm.vm = await createVM({ common, stateManager, evm: evm });
    return evm;
  }

  /** The execution's block as ethereumjs reads it. `baseFee` is what fees are validated against. */
  block(baseFee = this.context.execution.block.baseFee): Block {
    return { header: new HeaderView(this.context, this.common, baseFee) } as unknown as Block;
  }

  /** ethereumjs comes here for a transaction's outermost frame, and for every creation. */
  override async runCall(options: EVMRunCallOpts): Promise<EVMResult> {
    return options.message ? this.openFrame("create", options.message) : this.begin(options);
  }

  /** Runs the outermost frame. */
  begin(options: EVMRunCallOpts): Awaitable<EVMResult> {
    const { block, caller, origin = caller, gasPrice = 0n, to } = options;
    this.transaction = { block: block!, origin: origin!, gasPrice };
    this.state.reportAbsence = false;
    const message = new Message({
      caller,
      to: to && evmAddress(addressOf(to)),
      value: options.value,
      data: options.data,
      gasLimit: options.gasLimit!,
      isStatic: options.isStatic,
      blobVersionedHashes: options.blobVersionedHashes,
      selfdestruct: new Map(),
      createdAddresses: new Set(),
    });
    return this.openFrame(to ? "call" : "create", message, options);
  }

  private openFrame(
    kind: FrameKind,
    message: Message,
    options: EVMRunCallOpts = { message },
  ): Awaitable<EVMResult> {
    const proceed = (): Awaitable<EVMResult> =>
      message.to ? this.sendCall(message, options) : super.runCall(options);
    return this.context.execution.hooks.frame?.(kind, message, proceed) ?? proceed();
  }

  /**
   * Most calls move no ETH and run a contract's own code. For those, ethereumjs would only write both
   * accounts back unchanged, with a dozen promises, so they go straight to their frame.
   */
  private sendCall(message: Message, options: EVMRunCallOpts): Awaitable<EVMResult> {
    const { world } = this.context.execution;
    const address = addressOf(message.codeAddress);
    if (this.precompileAddresses.has(address)) return this.callPrecompile(address, options);
    if (message.value !== 0n && !message.delegatecall) return super.runCall(options);
    return andThen(world.account(address), ({ code }) => {
      if (code.length === 0) return returned(message, NO_BYTES);
      if (mayBeDelegation(code)) return super.runCall(options);
      world.checkpoint();
      return andThen(this.runFrame(message, code), (execResult) => {
        if (execResult.exceptionError === undefined) world.commit();
        else {
          world.revert();
          execResult.selfdestruct = execResult.createdAddresses = undefined;
          execResult.gasRefund = 0n;
        }
        return { execResult };
      });
    });
  }

  private async callPrecompile(address: Address, options: EVMRunCallOpts): Promise<EVMResult> {
    if (BN254_ADDRESSES.has(address)) await loadBn254();
    if (address === ECRECOVER_ADDRESS) await loadSecp256k1();
    return super.runCall(options);
  }

  protected runFrame(message: Message, code: Uint8Array): Awaitable<ExecResult> {
    return this.frames.run(message, code, this.transaction!, this.context.execution.hooks);
  }

  lendTo(execution: Execution): void {
    this.context.execution = execution;
    this.state.hideNextCode = this.state.reportAbsence = false;
  }
}

/** Building an EVM takes milliseconds, so idle ones wait here, by their rules. */
const pools = new Map<string, PooledEvm[]>();

function poolFor(rules: Rules): PooledEvm[] {
  const { chainId, hardfork, unlimitedCodeSize, rip7212, coverageProbe, noRefunds } = rules;
  const flags = `${!!unlimitedCodeSize} ${!!rip7212} ${!!noRefunds}`;
  const key = `${chainId} ${hardfork} ${flags} ${coverageProbe} ${rules.omittedEips?.join()}`;
  let pool = pools.get(key);
  if (pool === undefined) pools.set(key, (pool = []));
  return pool;
}

/** Lends an EVM for the length of `work`. Executions may nest and overlap. */
export function withEvm<Result>(
  rules: Rules,
  execution: Execution,
  work: (evm: PooledEvm) => Awaitable<Result>,
): Awaitable<Result> {
  const pool = poolFor(rules);
  return andThen(pool.pop() ?? PooledEvm.create(rules), (evm) => {
    evm.lendTo(execution);
    return andFinally(
      () => work(evm),
      () => {
        evm.lendTo(IDLE);
        pool.push(evm);
      },
    );
  });
}
