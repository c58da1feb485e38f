import type { FunctionFragment } from "ethers";

import { CredibleError } from "../../errors";
import type { Call } from "../abi/calldata";
import type { Schedule } from "../abi/timelock";
import type { Check } from "../checks/check";
import type { Output } from "../checks/locate-output";
import type { Field } from "../input/field";

export type JsonObject = Readonly<Record<string, unknown>>;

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
  /** The Transaction Builder entry that the step came from, less a method that misleads. */
  readonly safeEntry?: JsonObject;
  /** The text that a Governor Bravo proposal gives in place of the selector, or "" for none. */
  readonly bravoSignature?: string;
  /** Those of a call in a `wallet_sendCalls` request. */
  readonly capabilities?: Field;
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
  /** The Transaction Builder file that the batch came from. */
  readonly safeFile?: JsonObject & { readonly meta: JsonObject };
  /** What a timelock file states besides the calls. */
  readonly schedule?: Schedule;
  /** What a `wallet_sendCalls` request states besides the calls. */
  readonly walletRequest?: { readonly id?: Field; readonly capabilities?: Field };
  /** What else a reviewer needs from the source, such as a proposal's id. */
  readonly facts?: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
}

export type SentBatch = Batch & { readonly from: string };

export function requireSender(batch: Batch): SentBatch {
  if (batch.from !== undefined) return { ...batch, from: batch.from };
  throw new CredibleError(
    `${batch.source} does not say who runs it. Give the Safe or timelock as "from" or --from.`,
  );
}
