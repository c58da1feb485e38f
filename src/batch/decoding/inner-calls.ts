// The functions whose arguments are calls.
import type { FunctionFragment, Interface } from "ethers";

import { CredibleError } from "../../errors";
import { type Call, decodeCall, selectorOf } from "../abi/calldata";
import { BRAVO_ABI, bravoCalldata, GOVERNOR_ABI } from "../abi/governor";
import { MULTI_SEND, readEntries } from "../abi/multi-send";
import { CALL, DELEGATECALL, SAFE_ABI, type SafeCall } from "../abi/safe";
import { TIMELOCK_ABI } from "../abi/timelock";
import { Field } from "../input/field";

export interface InnerCall extends SafeCall {
  /** What a Governor Bravo proposal says is called. */
  readonly signature?: string;
}

export interface InnerCalls {
  readonly calls: readonly InnerCall[];
  /** How many of the first arguments the calls stand for. */
  readonly width: number;
  /** How the calls are put off to another transaction, if they are. */
  readonly deferred?: "scheduled" | "proposed" | "approved";
}

interface Carrier extends Omit<InnerCalls, "calls"> {
  readonly fragment: FunctionFragment;
  /** Nothing if the arguments do not make calls, as with lists of unequal length. */
  readonly read: (args: unknown[]) => InnerCall[] | undefined;
}

const timelockCall: Carrier["read"] = (args) => fromColumns(args.map((value) => [value]));
const safeCall: Carrier["read"] = ([to, value, data, operation]) => [
  { to, value, data, operation: Number(operation) } as SafeCall,
];

const CARRIERS = new Map(
  [
    carrier(SAFE_ABI, "execTransaction", 4, safeCall),
    carrier(SAFE_ABI, "execTransactionFromModule", 4, safeCall),
    carrier(SAFE_ABI, "approveHash", 0, () => [], "approved"),
    carrier(TIMELOCK_ABI, "schedule", 3, timelockCall, "scheduled"),
    carrier(TIMELOCK_ABI, "scheduleBatch", 3, fromColumns, "scheduled"),
    carrier(TIMELOCK_ABI, "execute", 3, timelockCall),
    carrier(TIMELOCK_ABI, "executeBatch", 3, fromColumns),
    carrier(GOVERNOR_ABI, "propose", 3, fromColumns, "proposed"),
    carrier(GOVERNOR_ABI, "queue", 3, fromColumns, "scheduled"),
    carrier(GOVERNOR_ABI, "execute", 3, fromColumns),
    carrier(BRAVO_ABI, "propose", 4, fromBravoColumns, "proposed"),
  ].map((row) => [row.fragment.selector, row]),
);

/** What the selector alone tells about a function that carries calls. Nothing for any other. */
export function carrierOf(data: string): Pick<InnerCalls, "deferred"> | undefined {
  return selectorOf(data) === MULTI_SEND.selector ? {} : CARRIERS.get(selectorOf(data));
}

/** The calls in calldata, only if they account for its very bytes. */
export function innerCallsOf(data: string): InnerCalls | undefined {
  const inner =
    selectorOf(data) === MULTI_SEND.selector ? fromMultiSend(data) : fromArguments(data);
  const valid = inner?.calls.every(({ operation }) => [CALL, DELEGATECALL].includes(operation));
  return valid ? inner : undefined;
}

function fromMultiSend(data: string): InnerCalls | undefined {
  try {
    return { calls: readEntries(Field.of(data, { source: "", path: "" })), width: 1 };
  } catch (error) {
    if (error instanceof CredibleError) return undefined;
    throw error;
  }
}

function fromArguments(data: string): InnerCalls | undefined {
  const row = CARRIERS.get(selectorOf(data));
  const args = row && decodeCall(row.fragment, data);
  const calls = args && row.read(args);
  return calls && { calls, width: row.width, deferred: row.deferred };
}

function fromColumns(args: unknown[]): InnerCall[] | undefined {
  const [targets, values, payloads] = args as [string[], bigint[], string[]];
  if (values.length !== targets.length || payloads.length !== targets.length) return undefined;
  return targets.map((to, at) => ({
    ...({ to, value: values[at], data: payloads[at] } as Call),
    operation: CALL,
  }));
}

function fromBravoColumns(args: unknown[]): InnerCall[] | undefined {
  const [targets, values, signatures, calldatas] = args as [unknown, unknown, string[], string[]];
  if (signatures.length !== calldatas.length) return undefined;
  const payloads = calldatas.map((data, at) => bravoCalldata(signatures[at] as string, data));
  return fromColumns([targets, values, payloads])?.map((call, at) => ({
    ...call,
    signature: signatures[at],
  }));
}

function carrier(
  abi: Interface,
  name: string,
  width: number,
  read: Carrier["read"],
  deferred?: Carrier["deferred"],
): Carrier {
  return { fragment: abi.getFunction(name) as FunctionFragment, width, read, deferred };
}
