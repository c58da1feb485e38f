import type { Address } from "../chain/hex";
import { CachedState } from "../chain/overlay";
import type { Rules } from "../chain/rules";
import type { Transaction } from "../chain/transaction";
import type { Memory, RegistrationMemory } from "./memory";
import type { Registration, RunRequest, RunResult } from "./registration";
import type { Scene } from "./scene";
import { execute, type Stage } from "./trace/execute";
import type { Trace } from "./trace/trace";
import { TraceIndex } from "./trace/trace-index";
import { transfersIn } from "./trace/transfers";
import { advanceFlows } from "./triggers/flow-history";
import { selectRuns } from "./triggers/select";
import type { VerdictStatus } from "./verdict";

/** The assertions in force, and what they remember. */
export interface Guards {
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
  readonly scene: Scene;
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
  stage: Stage,
  guards: Guards,
): Promise<Judgement> {
  const state = new CachedState(stage.state);
  const trace = await execute(transaction, { ...stage, state });
  const scene: Scene = {
    rules: guards.assertionRules ?? stage.rules,
    block: stage.block,
    index: new TraceIndex(trace, state),
    adopters: new Set(guards.registrations.map(({ adopter }) => adopter)),
    memory: guards.memory,
    strict: guards.strict,
    anomalyLevels: guards.anomalyLevels ?? NO_ANOMALIES,
  };
  if (!trace.success) return { status: "reverted", trace, runs: [], scene, memory: guards.memory };

  const transfers = transfersIn(trace.logs);
  const runs: Run[] = [];
  const learned = new Map<string, RegistrationMemory>();
  for (const registration of guards.registrations) {
    const flows = await advanceFlows(scene, registration, transfers);
    const first = runs.length;
    for (const request of selectRuns(scene, registration, { transfers, flows })) {
      runs.push({ ...request, ...(await registration.assertion.run(request)) });
    }
    const memory = remember(scene, registration, flows, runs.slice(first));
    if (memory) learned.set(registration.id, memory);
  }

  const memory = learned.size === 0 ? guards.memory : new Map([...guards.memory, ...learned]);
  const violated = runs.some(({ outcome }) => outcome !== "passed");
  const status = violated ? "violated" : runs.length > 0 ? "passed" : "skipped";
  return { status, trace, runs, scene, memory };
}

/** The registration's memory after the transaction, or nothing when it is the same as before. */
function remember(
  scene: Scene,
  { id, assertion, adopter }: Registration,
  flows: NonNullable<RegistrationMemory["flows"]>,
  runs: readonly Run[],
): RegistrationMemory | undefined {
  const old = scene.memory.get(id);
  const stored = runs.flatMap((run) => (run.outcome === "passed" ? [...(run.stored ?? [])] : []));
  const notes = assertion.remember?.(old?.notes, scene.index.trace, adopter, scene.block);
  if (stored.length === 0 && flows.size === 0 && notes === old?.notes) return undefined;
  return {
    store: stored.length === 0 ? old?.store : new Map([...(old?.store ?? []), ...stored]),
    flows: new Map([...(old?.flows ?? []), ...flows]),
    notes,
  };
}
