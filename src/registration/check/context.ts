import { format } from "node:util";

import { type Interface, Result } from "ethers";

import { checksummed } from "../../chain/checksum";
import { type Address, toHex } from "../../chain/hex";
import { type CallRecord, START } from "../../engine/trace/trace";
import type { FlowWindow } from "../../engine/triggers/flow-window";
import type { CheckCall, CheckContext, CheckFlow, CheckLog, PastCall } from "../../project/options";
import { contractsIn } from "../../report/contracts";
import { decodeCall, decodeLog, type Preferred } from "../../report/decode";
import { bareCall, callsToAdopter, type DatedCall, type History, oldestFirst } from "./history";
import { type CheckRun, snapshotAt } from "./snapshot";

const NO_VALUES = Result.fromItems([]);

/** A call is decoded once, however many later runs look back on it. */
const decodedHistory = new WeakMap<DatedCall, PastCall>();

function pastCall({ catalog }: CheckRun, call: DatedCall, preferred: Preferred): PastCall {
  const decoded = decodeCall(catalog, call, preferred);
  return Object.freeze({
    ...call,
    from: checksummed(call.from),
    to: checksummed(call.to),
    name: decoded?.fragment.name,
    signature: decoded?.fragment.format(),
    args: decoded?.args ?? NO_VALUES,
    result: decoded?.result ?? NO_VALUES,
  });
}

function flowOf({ trigger, gross, net, tvlSnapshot, start, end }: FlowWindow): CheckFlow {
  const token = checksummed(trigger.token);
  return { direction: trigger.type, token, gross, net, openingBalance: tvlSnapshot, start, end };
}

function lazily<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

/** What a check is handed. Its lists are decoded only if it asks for them. */
export async function contextOf(run: CheckRun, printed: string[]): Promise<CheckContext> {
  const { executed, registration, cause, catalog } = run;
  const { adopter, adopterAbi } = registration;
  const { trace } = executed.index;
  const block = { number: executed.block.number, timestamp: executed.block.timestamp };
  const contracts = await contractsIn(executed.index, catalog);
  const abisAt = (address: Address): (Interface | undefined)[] => [
    address === adopter ? adopterAbi : undefined,
    ...(contracts.get(address) ?? []).map(({ abi }) => abi),
  ];

  const decoded = new Map<CallRecord, CheckCall>();
  function checkCall(record: CallRecord): CheckCall {
    const { id, parentId, depth, frame } = record;
    const call = decoded.get(record) ?? {
      id,
      parentId,
      depth,
      ...pastCall(run, { ...bareCall(record), block }, abisAt(frame.target)),
      codeAddress: checksummed(frame.codeAddress),
      pre: snapshotAt(run, record.pre),
      post: snapshotAt(run, record.post),
    };
    decoded.set(record, call);
    return call;
  }

  const calls = lazily(() => trace.calls.map(checkCall));
  const adopterCalls = lazily(() => callsToAdopter(trace, adopter).map(checkCall));
  const history = lazily(() =>
    oldestFirst(executed.memory.get(registration.id)?.notes as History | undefined).map((call) => {
      if (!decodedHistory.has(call)) decodedHistory.set(call, pastCall(run, call, abisAt(adopter)));
      return decodedHistory.get(call)!;
    }),
  );
  const logs = lazily(() =>
    trace.logs.map((log): CheckLog => {
      const event = decodeLog(catalog, log, abisAt(log.address));
      return {
        address: checksummed(log.address),
        topics: [...log.topics],
        data: log.data,
        name: event?.fragment.name,
        signature: event?.fragment.format(),
        args: event?.args ?? NO_VALUES,
      };
    }),
  );

  const { from, to, value, data, nonce, gasLimit } = trace.transaction;
  return {
    adopter: checksummed(adopter),
    pre: snapshotAt(run, START),
    post: snapshotAt(run, trace.root.post),
    tx: {
      from: checksummed(from),
      to: to && checksummed(to),
      value,
      data: toHex(data),
      nonce,
      gasLimit,
      gasUsed: trace.gasUsed,
    },
    block,
    get calls() {
      return calls();
    },
    get adopterCalls() {
      return adopterCalls();
    },
    get history() {
      return history();
    },
    get logs() {
      return logs();
    },
    get call() {
      return cause.call && checkCall(cause.call);
    },
    flow: cause.window && flowOf(cause.window),
    log: (...values) => void printed.push(format(...values)),
  };
}
