import { type EVM, EVMError, type ExecResult, type Message } from "@ethereumjs/evm";

import type { Awaitable } from "../../chain/awaitable";
import { NO_BYTES } from "../../chain/hex";
import { type Analysis, analysisOf } from "./bytecode";
import type { Hooks, Step } from "./execution";
import { runInlineOpcodes } from "./inline-opcodes";
import {
  enterFrame,
  type FrameOutput,
  type Interpreter,
  newInterpreter,
  type Opcode,
  opcodeTable,
  outputOf,
  type RunState,
} from "./internals";
import { Memory } from "./memory";
import { Prices, useGas } from "./prices";
import { Stack } from "./stack";

/** What all the frames of a transaction share. */
export type TransactionEnv = Pick<RunState["env"], "block" | "origin" | "gasPrice">;

/** What a frame needs and that is costly to allocate. */
interface Resources {
  readonly interpreter: Interpreter;
  readonly stack: Stack;
  readonly memory: Memory;
}

/** A frame that has begun. */
interface OpenFrame {
  readonly state: RunState;
  readonly gasLimit: bigint;
  readonly analysis: Analysis;
  readonly hooks: Hooks;
  readonly resources: Resources;
}

const MOST_IDLE = 32;
/** Frames nest on JavaScript's stack, which cannot hold 1,024. Yielding at this interval empties it. */
const MOST_NESTED = 16;
const NO_PUSHES = {};
const { INVALID_OPCODE, REVERT, STOP } = EVMError.errorMessages;

function stepOf(state: RunState, { opcodeInfo }: Opcode): Step {
  return {
    pc: state.programCounter,
    opcode: { name: opcodeInfo.fullName, code: opcodeInfo.code },
    stack: state.stack.getStack(),
    memory: state.memory.read(0, Number(state.memoryWordCount) * 32),
    depth: state.env.depth,
  };
}

/**
 * Runs the code of an EVM's frames. ethereumjs's own loop makes several promises for every opcode.
 * This one makes none until a handler returns one, as a read that misses the cache does.
 */
export class FrameRunner {
  private readonly idle: Resources[] = [];
  private readonly opcodes: Opcode[];
  private readonly prices: Prices;

  constructor(private readonly evm: EVM) {
    this.opcodes = opcodeTable(newInterpreter(evm));
    this.prices = new Prices(this.opcodes, evm.common);
  }

  run(
    message: Message,
    code: Uint8Array,
    transaction: TransactionEnv,
    hooks: Hooks,
  ): Awaitable<ExecResult> {
    const resources = this.idle.pop() ?? this.allocate();
    const analysis = analysisOf(code);
    const state = this.stateOf(message, code, transaction, resources);
    state.validJumps = analysis.jumps;
    enterFrame(state, {
      logs: [],
      returnValue: undefined,
      selfdestruct: message.selfdestruct ?? (new Map() as FrameOutput["selfdestruct"]),
      createdAddresses: message.createdAddresses,
    });
    const frame = { state, gasLimit: message.gasLimit, analysis, hooks, resources };

    let waiting: Awaitable<void>;
    try {
      waiting = (message.depth + 1) % MOST_NESTED === 0 ? Promise.resolve() : this.advance(frame);
    } catch (error) {
      return this.halt(frame, error);
    }
    return waiting ? this.resume(frame, waiting) : this.close(frame, undefined);
  }

  private async resume(frame: OpenFrame, first: Promise<void>): Promise<ExecResult> {
    try {
      for (let waiting: Awaitable<void> = first; waiting; waiting = this.advance(frame))
        await waiting;
    } catch (error) {
      return this.halt(frame, error);
    }
    return this.close(frame, undefined);
  }

  /** Runs to the end of the code, or up to an opcode that must wait, whose promise it gives. */
  private advance({ state, analysis, hooks }: OpenFrame): Awaitable<void> {
    const { code } = state;
    for (;;) {
      if (!hooks.step) runInlineOpcodes(state, analysis, this.prices, hooks);
      if (state.programCounter >= code.length) return;
      const opcode = this.opcodes[(state.opCode = code[state.programCounter]!)]!;
      hooks.step?.(stepOf(state, opcode));
      const { isInvalid, dynamicGas, feeBigInt: fee } = opcode.opcodeInfo;
      // eslint-disable-next-line @typescript-eslint/only-throw-error -- how ethereumjs halts
      if (isInvalid) throw new EVMError(INVALID_OPCODE);
      const gas = dynamicGas ? opcode.gasHandler(state, fee, this.evm.common) : fee;
      if (typeof gas !== "bigint") return gas.then((price) => this.apply(state, opcode, price));
      const waiting = this.apply(state, opcode, gas);
      if (waiting) return waiting;
    }
  }

  private apply(state: RunState, opcode: Opcode, gas: bigint): Awaitable<void> {
    useGas(state, gas);
    state.programCounter++;
    return opcode.opHandler(state, this.evm.common);
  }

  /** Any error but the EVM's own is a fault, or a state that cannot be read, and ends the execution. */
  private halt(frame: OpenFrame, error: unknown): ExecResult {
    if (!(error instanceof EVMError)) throw error;
    return this.close(frame, error.error === STOP ? undefined : error);
  }

  private close(
    { state, gasLimit, resources }: OpenFrame,
    exceptionError: EVMError | undefined,
  ): ExecResult {
    const { returnValue = NO_BYTES, selfdestruct, createdAddresses } = outputOf(state);
    this.release(resources);
    const halted = exceptionError !== undefined && exceptionError.error !== REVERT;
    return {
      exceptionError,
      returnValue,
      gas: state.gasLeft,
      executionGasUsed: halted ? gasLimit : gasLimit - state.gasLeft,
      gasRefund: state.gasRefund,
      selfdestruct,
      createdAddresses,
    };
  }

  private allocate(): Resources {
    return { interpreter: newInterpreter(this.evm), stack: new Stack(), memory: new Memory() };
  }

  private release(resources: Resources): void {
    if (this.idle.length === MOST_IDLE) return;
    resources.stack.length = 0;
    resources.memory.clear();
    this.idle.push(resources);
  }

  private stateOf(
    message: Message,
    code: Uint8Array,
    { block, origin, gasPrice }: TransactionEnv,
    { interpreter, stack, memory }: Resources,
  ): RunState {
    return {
      interpreter,
      stack: stack as unknown as RunState["stack"],
      memory: memory as unknown as RunState["memory"],
      stateManager: this.evm.stateManager,
      blockchain: this.evm.blockchain,
      code,
      programCounter: 0,
      opCode: 0,
      memoryWordCount: 0n,
      highestMemCost: 0n,
      validJumps: NO_BYTES,
      // With this set, ethereumjs's PUSH reads the code and not `cachedPushes`.
      shouldDoJumpAnalysis: true,
      cachedPushes: NO_PUSHES,
      gasLeft: message.gasLimit,
      gasRefund: message.gasRefund,
      stateGasSpilled: 0n,
      returnBytes: NO_BYTES,
      // Listed so that every state has one shape, which V8 needs to keep the loop fast.
      messageGasLimit: undefined,
      lastCallNewAccountStateGas: 0n,
      env: {
        block,
        origin,
        gasPrice,
        // See `loadOwnAccount`.
        contract: undefined as never,
        code,
        address: message.to!,
        caller: message.caller,
        callData: message.data,
        callValue: message.value,
        codeAddress: message.codeAddress,
        isStatic: message.isStatic,
        isCreate: message.isCreate ?? false,
        depth: message.depth,
        gasRefund: message.gasRefund,
        blobVersionedHashes: message.blobVersionedHashes ?? [],
        createdAddresses: message.createdAddresses,
      },
    };
  }
}
