import type { Address } from "../chain/hex";
import { CachedState } from "../chain/overlay";
import type { Transaction } from "../chain/transaction";
import {
  type Instance,
  instancesIn,
  knownInstances,
  registrationsOf,
  withInstances,
} from "./instances";
import type { Memory, RegistrationMemory } from "./memory";
import type { AssertionSet, Registration, RunRequest, RunResult } from "./registration";
import { oldGuardWarnings, underOtherBuilder } from "./builders";
import type { ExecutedTransaction } from "./executed-transaction";
import { execute, type ExecutionEnv } from "./trace/execute";
import type { Frame, Trace } from "./trace/trace";
import { TraceIndex } from "./trace/trace-index";
import { transfersIn } from "./trace/transfers";
import { advanceFlows } from "./triggers/flow-history";
import { MissedTriggers } from "./triggers/missed";
import { selectRuns } from "./triggers/select";
import type { VerdictStatus } from "./verdict";

export type { AssertionSet };

export type Run = RunRequest & RunResult;

export interface Judgement {
  readonly status: VerdictStatus;
  readonly trace: Trace;
  readonly runs: readonly Run[];
  /** Holds every value that was read, so a run can be repeated after the chain has moved on. */
  readonly executed: ExecutedTransaction;
  /** What to carry to the next transaction if this one is included. */
  readonly memory: Memory;
  /** Those that the transaction has shown for the first time. */
  readonly instances: readonly Instance[];
  /** What it did to an adopter that no trigger can see. */
  readonly warnings: readonly string[];
  /** Whether the block's builder runs assertions. */
  readonly enforced: boolean;
  /** For a violation that another builder would include: the calls that no block guard stopped. */
  readonly unguarded?: readonly Frame[];
}

const NO_ANOMALIES: ReadonlyMap<Address, number> = new Map();
const NO_FLOWS: NonNullable<RegistrationMemory["flows"]> = new Map();

/**
 * Executes a transaction once, and runs every assertion that it triggers. Nothing that is handed in
 * changes. A state that cannot be read rejects, as does an invalid transaction.
 */
export async function judge(
  transaction: Transaction,
  executionEnv: ExecutionEnv,
  assertionSet: AssertionSet,
): Promise<Judgement> {
  const judgement = await judgeInBlock(transaction, executionEnv, assertionSet);
  const { registries = [] } = assertionSet;
  if (judgement.status !== "violated" || registries.length === 0) return judgement;
  const other = await underOtherBuilder(transaction, executionEnv, registries);
  const retried = await judgeInBlock(other.transaction, other.executionEnv, assertionSet);
  return retried.status === "violated"
    ? { ...judgement, unguarded: entryCalls(retried) }
    : judgement;
}

/**
 * For each failed run: the call that its trigger names, or else all calls to its adopter, or else
 * the transaction's own.
 */
function entryCalls({ runs, executed, trace }: Judgement): Frame[] {
  return runs
    .filter(({ outcome }) => outcome !== "passed")
    .flatMap(({ registration, cause: { trigger, call } }) => {
      if (call && "selector" in trigger && trigger.selector) return [call.frame];
      const calls = executed.index
        .callsTo(registration.adopter)
        .filter(({ kind }) => kind === "call");
      return calls.length > 0 ? calls.map(({ frame }) => frame) : [trace.root];
    });
}

async function judgeInBlock(
  transaction: Transaction,
  executionEnv: ExecutionEnv,
  assertionSet: AssertionSet,
): Promise<Judgement> {
  const { rules, block, observer } = executionEnv;
  const state = new CachedState(executionEnv.state);
  const trace = await execute(transaction, { rules, block, state, observer });
  const index = new TraceIndex(trace, state);
  const { every = [] } = assertionSet;
  const instances =
    every.length === 0 ? [] : await instancesIn(index, every, assertionSet.memory, executionEnv);
  const existing = instances.filter(({ created }) => !created);
  const registrations = await registrationsIn({
    registrations: assertionSet.registrations,
    every,
    memory: withInstances(assertionSet.memory, existing),
  });
  const executed: ExecutedTransaction = {
    rules: assertionSet.assertionRules ?? rules,
    block,
    index,
    adopters: new Set(registrations.map(({ adopter }) => adopter)),
    memory: assertionSet.memory,
    strict: assertionSet.strict,
    anomalyLevels: assertionSet.anomalyLevels ?? NO_ANOMALIES,
  };

  const transfers = transfersIn(trace.logs);
  const missed = new MissedTriggers(executed, transfers, registrations, instances);
  const runs: Run[] = [];
  const learned = new Map<string, RegistrationMemory>();
  for (const registration of registrations) {
    const first = runs.length;
    const flows = trace.success ? await advanceFlows(executed, registration, transfers) : NO_FLOWS;
    for (const request of selectRuns(executed, registration, { transfers, flows })) {
      runs.push(Object.assign({}, request, await registration.assertion.run(request)));
    }
    const memory = remember(executed, registration, flows, runs.slice(first));
    if (memory) learned.set(registration.id, memory);
    if (missed.mayConcern(registration)) await missed.inspect(registration, runs.length > first);
  }

  const before = withInstances(assertionSet.memory, instances);
  const memory = learned.size === 0 ? before : new Map([...before, ...learned]);
  const warnings = [...missed.warnings, ...oldGuardWarnings(trace)];
  const enforced = (assertionSet.builder ?? "credible") === "credible";
  const status = statusOf(trace, runs);
  return { status, trace, runs, executed, memory, instances, warnings, enforced };
}

/** The registrations on single adopters, and one for each instance that is known so far. */
export async function registrationsIn({
  registrations,
  every = [],
  memory,
}: Pick<AssertionSet, "registrations" | "every" | "memory">): Promise<readonly Registration[]> {
  if (every.length === 0) return registrations;
  return [...registrations, ...(await registrationsOf(knownInstances(every, memory)))];
}

/** Unlike the status "violated", this holds too when a property forbids a transaction's revert. */
export function hasFailedRun({
  runs,
}: {
  readonly runs: readonly Pick<Run, "outcome">[];
}): boolean {
  return runs.some(({ outcome }) => outcome !== "passed");
}

function statusOf({ success }: Trace, runs: readonly Run[]): VerdictStatus {
  if (!success) return "reverted";
  if (hasFailedRun({ runs })) return "violated";
  return runs.length > 0 ? "passed" : "skipped";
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
  const { trace } = executed.index;
  const notes =
    assertion.remember && trace.success
      ? assertion.remember(old?.notes, trace, adopter, executed.block)
      : (runs.at(-1)?.notes ?? old?.notes);
  if (stored.length === 0 && flows.size === 0 && notes === old?.notes) return undefined;
  return {
    store: stored.length === 0 ? old?.store : new Map([...(old?.store ?? []), ...stored]),
    flows: new Map([...(old?.flows ?? []), ...flows]),
    notes,
  };
}
