import { getAddress } from "ethers";

import { type Address, type Hex, MAX_UINT256, NO_BYTES, words } from "../../chain/hex";
import type { RunContext } from "../assertion/run-context";
import type { CallKind } from "../evm/execution";
import type { CallRecord } from "../trace/trace";
import { type Cheatcode, type PhCall, PhRevert, UNPUBLISHED, unpublished } from "./cheatcode";
import { ESTIMATED_SURCHARGE } from "./surcharge";

const CALL_INPUTS = "(bytes, uint64, address, address, address, uint256, uint256)[]";
const TRIGGER_CALLS =
  "(uint256, uint256, address, address, address, bytes4, uint32, uint8, bool, uint256, bytes)[]";
const CALL_FILTER =
  "(uint8 callType, uint32 minDepth, uint32 maxDepth, bool topLevelOnly, bool successOnly)";

const CALL_TYPES: Readonly<Record<CallKind, bigint>> = {
  call: 1n,
  staticcall: 2n,
  delegatecall: 3n,
  callcode: 4n,
};

interface CallFilter {
  readonly callType: bigint;
  readonly minDepth: bigint;
  readonly maxDepth: bigint;
  readonly topLevelOnly: boolean;
  readonly successOnly: boolean;
}

/** A call's data from `offset` on. Phylax keeps it only for calls to adopters. */
function calldataOf(run: RunContext, { frame }: CallRecord, offset: number): Uint8Array {
  const data = frame.input.subarray(offset);
  if (data.length === 0 || run.executed.adopters.has(frame.target)) return data;
  run.warn("foreignCalldata", getAddress(frame.target));
  return run.executed.strict ? NO_BYTES : data;
}

function callInputs(name: string, kind?: CallKind): Cheatcode {
  return {
    signature: `${name}(address, bytes4) returns (${CALL_INPUTS})`,
    specs: "all",
    handler({ run, charge }, target: Address, selector: Hex) {
      const records = run.executed.index
        .callsTo(target, selector)
        .filter((record) => !kind || record.kind === kind);
      const inputs = records.map((record) => calldataOf(run, record, 4));
      charge(15 + 20 * records.length);
      charge(3n * words(inputs.reduce((sum, input) => sum + input.length, 0)));
      return records.map(({ id, frame }, at) => {
        return [
          inputs[at],
          frame.gasLimit,
          frame.codeAddress,
          target,
          frame.caller,
          frame.value,
          id,
        ];
      });
    },
  };
}

function passes({ kind, depth }: CallRecord, filter: CallFilter): boolean {
  return (
    (filter.callType === 0n || filter.callType === CALL_TYPES[kind]) &&
    depth >= filter.minDepth &&
    depth <= filter.maxDepth &&
    (!filter.topLevelOnly || depth === 1)
  );
}

function matchingCalls(
  call: PhCall,
  target: Address,
  selector: Hex,
  filter: CallFilter,
  limit: bigint,
): unknown[] {
  const { run } = call;
  if (filter.callType > 4n)
    throw new PhRevert(`matchingCalls: invalid call type ${filter.callType}`);
  if (filter.maxDepth === 0n || limit === 0n) {
    run.warnings.add(
      "calls ph.matchingCalls with a maxDepth or a limit of 0, which matches nothing.",
    );
  }
  const surviving = run.executed.index.callsTo(target, selector);
  const failed = filter.successOnly || run.executed.strict ? [] : run.trace.failedCalls;
  const examined = [
    ...surviving,
    ...failed.filter((record) => record.frame.target === target && record.selector === selector),
  ];
  call.charge(UNPUBLISHED.perCall * examined.length);
  const found = examined.filter((record) => passes(record, filter)).slice(0, Number(limit));
  if (found.some(({ survived }) => !survived)) run.warn("failedCalls", call.name);
  return found.map((record) => {
    const { id, parentId = MAX_UINT256, frame, depth, kind, survived } = record;
    const place = [id, parentId, frame.caller, target, frame.codeAddress, selector, depth];
    return [...place, CALL_TYPES[kind], survived, frame.value, calldataOf(run, record, 4)];
  });
}

function recordAt(call: PhCall, id: bigint): CallRecord {
  const { calls, failedCalls } = call.run.trace;
  call.charge(UNPUBLISHED.perCall);
  const record = calls[Number(id)] ?? failedCalls[Number(id) - calls.length];
  if (record && (record.survived || call.run.permits("failedCalls", call.name))) return record;
  throw new PhRevert(`${call.name}: there is no call with id ${id}`);
}

export const CALL_READERS: readonly Cheatcode[] = [
  callInputs("getAllCallInputs"),
  callInputs("getCallInputs", "call"),
  callInputs("getStaticCallInputs", "staticcall"),
  callInputs("getDelegateCallInputs", "delegatecall"),
  callInputs("getCallCodeInputs", "callcode"),
  unpublished(
    `matchingCalls(address, bytes4, ${CALL_FILTER}, uint256) returns (${TRIGGER_CALLS})`,
    matchingCalls,
  ),
  unpublished("callinputAt(uint256) returns (bytes)", (call, id: bigint) =>
    calldataOf(call.run, recordAt(call, id), 0),
  ),
  unpublished("callOutputAt(uint256) returns (bytes)", (call, id: bigint) => {
    call.charge(ESTIMATED_SURCHARGE);
    return recordAt(call, id).frame.output;
  }),
];
