import type { FunctionFragment } from "ethers";

import type { Call } from "../abi/calldata";
import type { Check } from "../checks/check";
import type { Output } from "../checks/locate-output";

export interface Step extends Call {
  /** The step's place in its source, from 1. A check that we put before a step shares its number. */
  readonly number: number;
  /** Begins a message about the step, such as "pay.yaml:4: steps[1]". */
  readonly origin: string;
  /** Set when `data` is a call of the Assertions ABI. */
  readonly check?: Check;
  /** The function that the source says is called or, in a check, is read. */
  readonly fragment?: FunctionFragment;
  /** The part of the result that a check reads, where the source declares its type. */
  readonly output?: Output;
  /** The Transaction Builder entry that the step came from, if it can be written back as it is. */
  readonly safeEntry?: unknown;
}

/** What every format is read into and written from. Addresses are checksummed, hex is lower case. */
export interface Batch {
  /** Names the batch in messages: usually its file. */
  readonly source: string;
  readonly steps: readonly Step[];
  readonly from?: string;
  readonly chainId?: bigint;
  readonly name?: string;
  readonly description?: string;
  /** The library that a Safe is to delegatecall, if the source names one. */
  readonly multiSend?: string;
  /** The `meta` of the Transaction Builder file that the batch came from. */
  readonly safeMeta?: object;
  /** What else a reviewer needs from the source, such as a proposal's id. */
  readonly facts?: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
}
