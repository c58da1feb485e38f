// This and the machine reach past ethereumjs's public interface, which is why its version is pinned.
// Every opcode and every price stays its own; we only take overhead out of the way to them.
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

let Quicker: InterpreterClass | undefined;

/** Whether the opcode is an MLOAD or MSTORE that grows no memory, and so costs only its base fee. */
function isWithinMemory({ opCode, stack, memoryWordCount }: RunState): boolean {
  if ((opCode !== MLOAD && opCode !== MSTORE) || stack.length === 0) return false;
  return stack.peek()[0]! + 32n <= memoryWordCount * 32n;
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

    /** Runs a whole stretch of opcodes that have a fixed price and never wait, not a promise each. */
    override runStep(first?: Opcode): Promise<void> {
      // Until the code is analysed no opcode is given, and a jump must not be taken from here.
      if (first === undefined || this._evm.events.listenerCount("step") > 0)
        return super.runStep(first);
      const state = this._runState;
      for (let opcode = first; ;) {
        const { dynamicGas, isAsync, isInvalid, feeBigInt } = opcode.opcodeInfo;
        const isPlain = !(dynamicGas || isAsync || isInvalid) || isWithinMemory(state);
        if (!isPlain) return super.runStep(opcode);
        this.useGas(feeBigInt);
        state.programCounter++;
        void opcode.opHandler(state, this.common);
        const next = state.code[state.programCounter];
        if (next === undefined) return Promise.resolve();
        opcode = this.lookupOpInfo((state.opCode = next));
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
    const halted =
      exceptionError !== undefined && exceptionError.error !== EVMError.errorMessages.REVERT;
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
