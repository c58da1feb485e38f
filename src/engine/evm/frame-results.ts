import { EVMError, type EVMResult, type Message } from "@ethereumjs/evm";

import { NO_BYTES } from "../../chain/hex";

const { REVERT, OUT_OF_GAS } = EVMError.errorMessages;

/** How a frame ended. */
export interface Ending {
  /** "revert", "out of gas" or another halt; absent on success. */
  readonly error?: string;
  /** Return data or revert data. */
  readonly output: Uint8Array;
  readonly gasUsed: bigint;
}

export function endingOf({ execResult }: EVMResult): Ending {
  const error = execResult.exceptionError?.error;
  const output = error === undefined || error === REVERT ? execResult.returnValue : NO_BYTES;
  return { error, output, gasUsed: execResult.executionGasUsed };
}

export function isRevert({ error }: Ending): boolean {
  return error === REVERT;
}

export function isOutOfGas({ error }: Ending): boolean {
  return error === OUT_OF_GAS;
}

// What a frame hook answers in place of a frame.

export function returned(message: Message, output: Uint8Array, gasUsed = 0n): EVMResult {
  const { gasRefund } = message;
  return { execResult: { returnValue: output, executionGasUsed: gasUsed, gasRefund } };
}

export function reverted(output: Uint8Array): EVMResult {
  const exceptionError = new EVMError(REVERT);
  return { execResult: { returnValue: output, executionGasUsed: 0n, exceptionError } };
}

export function outOfGas({ gasLimit }: Message): EVMResult {
  const exceptionError = new EVMError(OUT_OF_GAS);
  return { execResult: { returnValue: NO_BYTES, executionGasUsed: gasLimit, exceptionError } };
}
