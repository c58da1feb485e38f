// This and the pooled EVM reach past ethereumjs's public interface, which is why its version is pinned.
// The opcodes and their prices stay its own; this is a loop over them with less overhead.
import {
  type EVM,
  EVMError,
  type ExecResult,
  type getOpcodesForHF,
  type Message,
} from "@ethereumjs/evm";

import { NO_BYTES } from "../../chain/hex";

type RunState = NonNullable<ExecResult["runState"]>;
type Interpreter = RunState["interpreter"];
type Opcode = ReturnType<typeof getOpcodesForHF>["opcodeMap"][number];
type Analysis = ReturnType<Interpreter["_getValidJumpDestinations"]>;
type InterpreterClass = new (...args: unknown[]) => Interpreter;

/** Runs a frame's code. It stands in for `EVM.runInterpreter`. */
export type FrameRunner = (
  message: Message,
  context: Pick<RunState["env"], "block" | "origin" | "gasPrice">,
) => Promise<ExecResult>;

const MLOAD = 0x51;
const MSTORE = 0x52;
const GAS = 0x5a;
const JUMPDEST = 0x5b;
const PUSH0 = 0x5f;
const DUP1 = 0x80;
const SWAP1 = 0x90;
const SWAP16 = 0x9f;

const { INVALID_OPCODE, REVERT, STOP } = EVMError.errorMessages;

let Quicker: InterpreterClass | undefined;

/** Whether the opcode is an MLOAD or MSTORE that grows no memory, and so costs only its base fee. */
function isWithinMemory({ opCode, stack, memoryWordCount }: RunState): boolean {
  if ((opCode !== MLOAD && opCode !== MSTORE) || stack.length === 0) return false;
  return Number(stack.peek()[0]) + 32 <= Number(memoryWordCount) * 32;
}

function quicker(Standard: InterpreterClass): InterpreterClass {
  const analyses = new WeakMap<EVM, WeakMap<Uint8Array, Analysis>>();

  return class extends Standard {
    /** The scan covers a contract's whole code, and takes longer than most of its functions. */
    override _getValidJumpDestinations(code: Uint8Array): Analysis {
      let known = analyses.get(this._evm);
      if (known === undefined) analyses.set(this._evm, (known = new WeakMap()));
      let analysis = known.get(code);
      if (analysis === undefined)
        known.set(code, (analysis = super._getValidJumpDestinations(code)));
      return analysis;
    }

    /** The original makes several promises for every opcode; this one only for those that may wait. */
    override async run(code: Uint8Array): ReturnType<Interpreter["run"]> {
      if (this._evm.events.listenerCount("step") > 0) return super.run(code);
      const runState = this._runState;
      const { jumps, pushes } = this._getValidJumpDestinations(code);
      runState.code = code;
      runState.validJumps = jumps;
      runState.cachedPushes = pushes;
      runState.shouldDoJumpAnalysis = false;
      try {
        for (let opcode = this.runStretch(); opcode; opcode = this.runStretch()) {
          const { isInvalid, dynamicGas, feeBigInt: fee } = opcode.opcodeInfo;
          if (isInvalid) return { runState, exceptionError: new EVMError(INVALID_OPCODE) };
          this.useGas(dynamicGas ? await opcode.gasHandler(runState, fee, this.common) : fee);
          runState.programCounter++;
          const waiting = opcode.opHandler(runState, this.common);
          if (waiting) await waiting;
        }
        return { runState };
      } catch (error) {
        if (!(error instanceof EVMError)) throw error;
        return { runState, exceptionError: error.error === STOP ? undefined : error };
      }
    }

    /**
     * Runs opcodes for as long as they have a fixed price and never wait, and gives the first that
     * is not so, if the code goes on. Their gas is added up, and charged before anything can see it.
     */
    private runStretch(): Opcode | undefined {
      const state = this._runState;
      const { code, stack, cachedPushes } = state;
      const gasLeft = Number(state.gasLeft);
      let owed = 0;
      try {
        while (state.programCounter < code.length) {
          const byte = (state.opCode = code[state.programCounter]!);
          const opcode = this.lookupOpInfo(byte);
          const { dynamicGas, isAsync, isInvalid, fee } = opcode.opcodeInfo;
          const isPlain = !(dynamicGas || isAsync || isInvalid) || isWithinMemory(state);
          if (!isPlain || byte === GAS || owed + fee > gasLeft) return opcode;
          owed += fee;
          const next = ++state.programCounter;
          // Most of what runs only arranges the stack.
          if (byte <= PUSH0 || byte > SWAP16) {
            if (byte !== JUMPDEST) void opcode.opHandler(state, this.common);
          } else if (byte < DUP1) {
            stack.push(cachedPushes[next]!);
            state.programCounter += byte - PUSH0;
          } else if (byte < SWAP1) {
            stack.dup(byte - DUP1 + 1);
          } else {
            stack.swap(byte - SWAP1 + 1);
          }
        }
        return undefined;
      } finally {
        state.gasLeft -= BigInt(owed);
      }
    }
  };
}

/** @param sample Any result of the EVM: the interpreter's class is not exported, so we take it from there. */
export function frameRunner(evm: EVM, sample: ExecResult): FrameRunner {
  const Interpreter = (Quicker ??= quicker(
    sample.runState!.interpreter.constructor as InterpreterClass,
  ));

  // The original copies the whole run state into each result, at the price of a hundred opcodes.
  return async (message, { block, origin, gasPrice }) => {
    const { stateManager, blockchain, journal } = evm;
    const env = {
      block,
      origin,
      gasPrice,
      address: message.to,
      contract: await stateManager.getAccount(message.to!),
      caller: message.caller,
      callData: message.data,
      callValue: message.value,
      code: message.code,
      codeAddress: message.codeAddress,
      isStatic: message.isStatic,
      isCreate: message.isCreate ?? false,
      depth: message.depth,
      gasRefund: message.gasRefund,
      blobVersionedHashes: message.blobVersionedHashes ?? [],
      createdAddresses: message.createdAddresses,
    };
    const interpreter = new Interpreter(
      evm,
      stateManager,
      blockchain,
      env,
      message.gasLimit,
      journal,
    );
    const result = interpreter._result;
    result.selfdestruct = message.selfdestruct ?? result.selfdestruct;
    result.createdAddresses = message.createdAddresses;

    const { exceptionError, runState } = await interpreter.run(message.code as Uint8Array);
    const halted = exceptionError !== undefined && exceptionError.error !== REVERT;
    return {
      exceptionError,
      returnValue: result.returnValue ?? NO_BYTES,
      gas: runState.gasLeft,
      executionGasUsed: halted ? message.gasLimit : message.gasLimit - runState.gasLeft,
      gasRefund: runState.gasRefund,
      selfdestruct: result.selfdestruct,
      createdAddresses: result.createdAddresses,
    };
  };
}
