import { type Address, type Hex, words, ZERO_ADDRESS } from "../../chain/hex";
import type { Log } from "../../chain/receipt";
import { markOf } from "../snapshot";
import { type Cheatcode, type PhCall, UNPUBLISHED, unpublished } from "./cheatcode";
import { FORK_ID, type ForkId, QUERYING, snapshotOf, survivingCallId } from "./fork-id";

const LOGS = "(bytes32[], bytes, address)[]";
const LOG_QUERY = "(address emitter, bytes32 signature)";

interface LogQuery {
  readonly emitter: Address;
  readonly signature: Hex;
}

function encodable({ topics, data, address }: Log): unknown[] {
  return [topics, data, address];
}

function matching(logs: readonly Log[], { emitter, signature }: LogQuery): unknown[] {
  const anySignature = BigInt(signature) === 0n;
  return logs
    .filter(({ address }) => emitter === ZERO_ADDRESS || address === emitter)
    .filter(({ topics }) => anySignature || topics[0] === signature)
    .map(encodable);
}

/** Every log from the start of the transaction up to a snapshot, paid for. */
export function visibleLogs(call: PhCall, fork: ForkId): readonly Log[] {
  const { trace } = call.run;
  const count = markOf(trace, snapshotOf(call, fork, QUERYING)).logs;
  call.charge(15 + count);
  return trace.logs.slice(0, count);
}

function getLogs(call: PhCall): unknown[] {
  const { logs } = call.run.trace;
  const bytes = logs.reduce(
    (sum, { topics, data }) => sum + 20 + 32 * topics.length + (data.length - 2) / 2,
    0,
  );
  call.charge(30n + 8n * words(bytes));
  return logs.map(encodable);
}

function getLogsForCall(call: PhCall, query: LogQuery, id: bigint): unknown[] {
  const { calls, logs } = call.run.trace;
  const { pre, post } = calls[survivingCallId(call, id, QUERYING)]!;
  call.charge(UNPUBLISHED.perLog * (post.logs - pre.logs));
  return matching(logs.slice(pre.logs, post.logs), query);
}

export const LOG_READERS: readonly Cheatcode[] = [
  {
    signature: `getLogs() returns (${LOGS})`,
    specs: "Legacy",
    gasPerResultWord: 6n,
    handler: getLogs,
  },
  {
    signature: `getLogsQuery(${LOG_QUERY}, ${FORK_ID}) returns (${LOGS})`,
    specs: "Reshiram",
    gasPerResultWord: 3n,
    handler: (call, query: LogQuery, fork: ForkId) => matching(visibleLogs(call, fork), query),
  },
  unpublished(`getLogsForCall(${LOG_QUERY}, uint256) returns (${LOGS})`, getLogsForCall),
];
