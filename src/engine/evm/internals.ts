// All that we use of ethereumjs beyond its public interface, and the reason why its version is
// pinned. test/engine/internals.test.ts names whatever an upgrade has moved.
import { createRequire } from "node:module";

import type { Common } from "@ethereumjs/common";
import { EVM, type ExecResult, type getOpcodesForHF, type Message } from "@ethereumjs/evm";

import type { Awaitable } from "../../chain/awaitable";

export type RunState = NonNullable<ExecResult["runState"]>;
export type Interpreter = RunState["interpreter"];
export type Opcode = ReturnType<typeof getOpcodesForHF>["opcodeMap"][number];

/** What a frame hands back besides its gas: its output, and the accounts to delete at the end. */
export type FrameOutput = Interpreter["_result"];

/** Loads the files beside the package's entry, which its `exports` hide. */
const load = createRequire(require.resolve("@ethereumjs/evm"));

const { Interpreter } = load("./interpreter.js") as {
  Interpreter: new (...args: unknown[]) => Interpreter;
};

// ethereumjs's gas rules. Its own gas handlers call the same functions, but are all asynchronous.

export const { maxCallGas, subMemUsage } = load("./opcodes/util.js") as {
  /** What a call gets of the gas that it asks for. */
  maxCallGas: (requested: bigint, left: bigint, state: RunState, common: Common) => bigint;
  /** The price of growing the memory to hold a range. It records the new size. */
  subMemUsage: (state: RunState, offset: bigint, length: bigint, common: Common) => bigint;
};

export const { updateSstoreGasEIP2200 } = load("./opcodes/EIP2200.js") as {
  /** The price of a write, without that of a cold slot. It updates the refund. Zero has no bytes. */
  updateSstoreGasEIP2200: (
    state: RunState,
    current: Uint8Array,
    original: Uint8Array,
    value: Uint8Array,
    slot: Uint8Array,
    common: Common,
  ) => bigint;
};

/** An interpreter without a frame. `enterFrame` gives it one, any number of times. */
export function newInterpreter(evm: EVM): Interpreter {
  return new Interpreter(evm, evm.stateManager, evm.blockchain, {}, 0n, evm.journal);
}

export function enterFrame(state: RunState, output: FrameOutput): void {
  const interpreter = state.interpreter as unknown as Record<string, unknown>;
  interpreter._runState = state;
  interpreter._env = state.env;
  interpreter._result = output;
}

export function outputOf({ interpreter }: RunState): FrameOutput {
  return interpreter._result;
}

/** By byte, with the EVM's custom opcodes in place. */
export function opcodeTable(interpreter: Interpreter): Opcode[] {
  return Array.from({ length: 256 }, (_, byte) => interpreter.lookupOpInfo(byte));
}

/** An EVM that leaves the running of code, and its journal and transient storage, to a subclass. */
export abstract class ExtensibleEvm extends EVM {
  protected abstract runFrame(message: Message, code: Uint8Array): Awaitable<ExecResult>;

  protected override async runInterpreter(message: Message): Promise<ExecResult> {
    return this.runFrame(message, message.code as Uint8Array);
  }

  protected replaceParts(parts: { journal: object; transientStorage: object }): void {
    Object.assign(this, parts);
  }
}
