import type { Address } from "../chain/hex";
import { CachedState } from "../chain/overlay";
import type { Rules } from "../chain/rules";
import type { Transaction } from "../chain/transaction";
import type { Memory, RegistrationMemory } from "./memory";
import type { Registration, RunRequest, RunResult } from "./registration";
import type { ExecutedTransaction } from "./executed-transaction";
import { execute, type ExecutionEnv } from "./trace/execute";
import type { Trace } from "./trace/trace";
import { TraceIndex } from "./trace/trace-index";
import { transfersIn } from "./trace/transfers";
import { advanceFlows } from "./triggers/flow-history";
import { selectRuns } from "./triggers/select";
import type { VerdictStatus } from "./verdict";

/** The assertions in force, and what they remember. */
export interface AssertionSet {
  readonly registrations: readonly Registration[];
  readonly memory: Memory;
  readonly strict: boolean;
  readonly anomalyLevels?: ReadonlyMap<Address, number>;
  /** The rules that assertions run under, when they are not the transaction's. */
  readonly assertionRules?: Rules;
}

export type Run = RunRequest & RunResult;

export interface Judgement {
  readonly status: VerdictStatus;
  readonly trace: Trace;
  readonly runs: readonly Run[];
  /** Holds every value that was read, so a run can be repeated after the chain has moved on. */
  readonly executed: ExecutedTransaction;
  /** What to carry to the next transaction if this one is included. */
  readonly memory: Memory;
}

const NO_ANOMALIES: ReadonlyMap<Address, number> = new Map();

/**
 * Executes a transaction once, and runs every assertion that it triggers. Nothing that is handed in
 * changes. A state that cannot be read rejects, as does an invalid transaction.
 */
export async function judge(
  transaction: Transaction,
  executionEnv: ExecutionEnv,
  assertionSet: AssertionSet,
): Promise<Judgement> {
  const state = new CachedState(executionEnv.state);
  const trace = await execute(transaction, { ...executionEnv, state });
  const executed: ExecutedTransaction = {
    rules: assertionSet.assertionRules ?? executionEnv.rules,
    block: executionEnv.block,
    index: new TraceIndex(trace, state),
    adopters: new Set(assertionSet.registrations.map(({ adopter }) => adopter)),
    memory: assertionSet.memory,
    strict: assertionSet.strict,
    anomalyLevels: assertionSet.anomalyLevels ?? NO_ANOMALIES,
  };
  if (!trace.success)
    return { status: "reverted", trace, runs: [], executed, memory: assertionSet.memory };

  const transfers = transfersIn(trace.logs);
  const runs: Run[] = [];
  const learned = new Map<string, RegistrationMemory>();
  for (const registration of assertionSet.registrations) {
    const flows = await advanceFlows(executed, registration, transfers);
    const first = runs.length;
    for (const request of selectRuns(executed, registration, { transfers, flows })) {
      runs.push({ ...request, ...(await registration.assertion.run(request)) });
    }
    const memory = remember(executed, registration, flows, runs.slice(first));
    if (memory) learned.set(registration.id, memory);
  }

  const memory =
    learned.size === 0 ? assertionSet.memory : new Map([...assertionSet.memory, ...learned]);
  const violated = runs.some(({ outcome }) => outcome !== "passed");
  const status = violated ? "violated" : runs.length > 0 ? "passed" : "skipped";
  return { status, trace, runs, executed, memory };
}

/** The registration's memory after the transaction, or nothing when it is the same as before. */
function remember(
  executed: ExecutedTransaction,
  { id, assertion, adopter }: Registration,
  flows: NonNullable<RegistrationMemory["flows"]>,
  runs: readonly Run[],
): RegistrationMemory | undefined {
  const old = executed.memory.get(id);
  const stored = runs.flatMap((run) => (run.outcome === "passed" ? [...(run.stored ?? [])] : []));
  const notes = assertion.remember?.(old?.notes, executed.index.trace, adopter, executed.block);
  if (stored.length === 0 && flows.size === 0 && notes === old?.notes) return undefined;
  return {
    store: stored.length === 0 ? old?.store : new Map([...(old?.store ?? []), ...stored]),
    flows: new Map([...(old?.flows ?? []), ...flows]),
    notes,
  };
}
