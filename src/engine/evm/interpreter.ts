import {
  type EVM,
  EVMError,
  type ExecResult,
  type InterpreterStep,
  type Message,
} from "@ethereumjs/evm";
import { Account } from "@ethereumjs/util";

import { NO_BYTES } from "../../chain/hex";
import { analysisOf } from "./bytecode";
import type { Execution } from "./execution";
import { runInlineOpcodes } from "./inline-opcodes";
import {
  enterFrame,
  type FrameOutput,
  type Interpreter,
  newInterpreter,
  type Opcode,
  opcodeTable,
  type RunState,
} from "./internals";
import { Memory } from "./memory";
import { Prices, useGas } from "./prices";
import { Stack } from "./stack";
import { addressOf } from "./world-adapters";

/** What all the frames of a transaction share. */
export type TransactionEnv = Pick<RunState["env"], "block" | "origin" | "gasPrice">;

/** What a frame needs and that is costly to allocate. */
interface Resources {
  readonly interpreter: Interpreter;
  readonly stack: Stack;
  readonly memory: Memory;
}

const MOST_IDLE = 32;
/** Frames nest on JavaScript's stack, which cannot hold 1,024. Yielding at this interval empties it. */
const MOST_NESTED = 16;
const NO_PUSHES = {};
const { INVALID_OPCODE, REVERT, STOP } = EVMError.errorMessages;

/** ethereumjs's own event reads the memory of a REVERT before it is paid for, however large. */
function stepOf(state: RunState, { opcodeInfo }: Opcode): InterpreterStep {
  const { gasLeft, gasRefund, stateManager, memoryWordCount, env } = state;
  const { fullName: name, fee, isAsync, code } = opcodeInfo;
  return {
    pc: state.programCounter,
    opcode: { name, fee, isAsync, code },
    stack: state.stack.getStack(),
    memory: state.memory.read(0, Number(memoryWordCount) * 32),
    memoryWordCount,
    gasLeft,
    gasRefund,
    stateManager,
    depth: env.depth,
    address: env.address,
    codeAddress: env.codeAddress,
    account: env.contract,
  };
}

/**
 * Runs the code of an EVM's frames. ethereumjs's own loop makes several promises for every opcode.
 * This one waits only for a handler that returns a promise, such as a call, or a read that missed.
 */
export class FrameRunner {
  private readonly idle: Resources[] = [];
  private readonly opcodes: Opcode[];
  private readonly prices: Prices;

  constructor(private readonly evm: EVM) {
    this.opcodes = opcodeTable(newInterpreter(evm));
    this.prices = new Prices(this.opcodes, evm.common);
  }

  async run(
    message: Message,
    code: Uint8Array,
    transaction: TransactionEnv,
    { world, hooks }: Execution,
  ): Promise<ExecResult> {
    const { common } = this.evm;
    if ((message.depth + 1) % MOST_NESTED === 0) await Promise.resolve();
    const found = world.account(addressOf(message.to!));
    const { nonce, balance } = found instanceof Promise ? await found : found;
    const resources = this.idle.pop() ?? this.allocate();
    const analysis = analysisOf(code);
    const state = this.stateOf(message, code, transaction, new Account(nonce, balance), resources);
    state.validJumps = analysis.jumps;
    const output: FrameOutput = {
      logs: [],
      returnValue: undefined,
      selfdestruct: message.selfdestruct ?? (new Map() as FrameOutput["selfdestruct"]),
      createdAddresses: message.createdAddresses,
    };
    enterFrame(state, output);

    let exceptionError: EVMError | undefined;
    try {
      for (;;) {
        if (!hooks.step) runInlineOpcodes(state, analysis, this.prices, hooks);
        if (state.programCounter >= code.length) break;
        const opcode = this.opcodes[(state.opCode = code[state.programCounter]!)]!;
        hooks.step?.(stepOf(state, opcode));
        const { isInvalid, dynamicGas, feeBigInt: fee } = opcode.opcodeInfo;
        if (isInvalid) {
          exceptionError = new EVMError(INVALID_OPCODE);
          break;
        }
        const gas = dynamicGas ? opcode.gasHandler(state, fee, common) : fee;
        useGas(state, typeof gas === "bigint" ? gas : await gas);
        state.programCounter++;
        const waiting = opcode.opHandler(state, common);
        if (waiting) await waiting;
      }
    } catch (error) {
      if (!(error instanceof EVMError)) throw error;
      if (error.error !== STOP) exceptionError = error;
    } finally {
      this.release(resources);
    }

    const halted = exceptionError !== undefined && exceptionError.error !== REVERT;
    return {
      exceptionError,
      returnValue: output.returnValue ?? NO_BYTES,
      gas: state.gasLeft,
      executionGasUsed: halted ? message.gasLimit : message.gasLimit - state.gasLeft,
      gasRefund: state.gasRefund,
      selfdestruct: output.selfdestruct,
      createdAddresses: output.createdAddresses,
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
    contract: Account,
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
        contract,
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
