import { type Address, toHex } from "../../chain/hex";
import type { Assertion, Binding, RunRequest, RunResult } from "../../engine/registration";
import { errorString } from "../../engine/revert-reason";
import { grouped } from "../../report/text";
import { searchedVariables, triggersOf } from "./compile/triggers";
import { Atoms, type Valuation } from "./monitor/atoms";
import { describeFault, describeViolation, type Failure } from "./monitor/failure";
import type { FoldMemory } from "./monitor/fold-memory";
import { advanceFolds } from "./monitor/folds";
import { ObservedTransaction } from "./monitor/observed-transaction";
import { candidatesOf, mostKept, type Shown, shownBy } from "./monitor/shown-values";
import { areSame, firstSlices, MOST_VALUATIONS, type Slices, Step } from "./monitor/slices";
import type { Program, Variable } from "./program";
import { type EvaluationError, NotDeployed, type Value } from "./values";

/** What a property remembers. It is never changed in place, so it rolls back with the chain. */
interface Notes {
  readonly slices: Slices;
  readonly folds: readonly FoldMemory[];
  /** For each searched variable, the values shown so far, latest first. */
  readonly shown: readonly (readonly Value[])[];
}

function failed(failure?: Failure): Partial<RunResult> {
  if (failure === undefined) return {};
  const { reason: text, evidence } = failure;
  // Half of a surrogate pair cannot be encoded; the round trip replaces it.
  const reason = Buffer.from(text).toString();
  return { outcome: "failed", reason, revertData: toHex(errorString(reason)), evidence };
}

/** An assertion that is a [V] specification. It uses no gas. */
export class PropertyAssertion implements Assertion {
  readonly bindings: readonly Binding[];
  readonly usesHistory: boolean;
  private readonly searched: readonly Variable[];
  private readonly first: Notes;
  private readonly settled = new Map<string, boolean>();

  constructor(
    readonly name: string,
    readonly program: Program,
    adopter: Address,
  ) {
    const { kind, folds, formula, subformulas } = program;
    this.bindings = triggersOf(program, adopter).map((trigger) => ({ fn: kind, trigger }));
    this.searched = searchedVariables(program);
    this.first = { slices: firstSlices(program), folds: [], shown: [] };
    this.usesHistory =
      folds.length + this.searched.length > 0 ||
      formula.op !== "always" ||
      subformulas.some((part) => part !== formula && !["atom", "and", "or"].includes(part.op));
  }

  functionName(fn: string): string {
    return fn;
  }

  async run({ executed, registration }: RunRequest): Promise<RunResult> {
    const { program, searched, settled } = this;
    const { id, adopter } = registration;
    const old = (executed.memory.get(id)?.notes as Notes | undefined) ?? this.first;
    const transaction = new ObservedTransaction(executed, program.contracts, adopter);
    const warnings: string[] = [];
    const passed = { outcome: "passed", gasUsed: 0n, logs: [], warnings } as const;

    const { environment, fault } = await advanceFolds(program.folds, old.folds, transaction);
    if (environment === undefined)
      return { ...passed, ...failed(this.failureOf({ error: fault! }, warnings)) };
    const shown: Shown[] = searched.length > 0 ? shownBy(transaction) : [];
    const candidates = searched.map(({ type }, at) =>
      candidatesOf(type, shown, old.shown[at] ?? []),
    );
    const step = new Step({
      ...{ program, settled, atoms: new Atoms(program, environment) },
      transaction: () => transaction.past,
      candidatesOf: (variable) => candidates[searched.indexOf(variable)] ?? [],
    });
    if (fault) step.noteFault(fault, new Map());
    const slices = await step.advance(old.slices);
    if (step.isCutShort) {
      warnings.push(
        `stopped its search after ${grouped(MOST_VALUATIONS)} combinations of values for one ` +
          "transaction. Use fewer free variables, or tie them down with =.",
      );
    }

    const { success } = transaction.trace;
    const notes: Notes = {
      slices,
      folds: [...environment.folds.after.values()],
      shown: success ? this.latest(candidates, warnings) : old.shown,
    };
    const failure = step.violation
      ? await describeViolation(program, step.violation, environment)
      : step.fault && this.failureOf(step.fault, warnings);
    if (failure && !success)
      warnings.push(`is violated by a transaction that reverts by itself: ${failure.reason}.`);
    // Most reverts leave nothing to remember.
    const isUnchanged =
      !success && (slices === old.slices || (old === this.first && areSame(slices, old.slices)));
    return { ...passed, ...failed(failure), notes: isUnchanged ? undefined : notes };
  }

  private failureOf(
    { error, valuation }: { error: EvaluationError; valuation?: Valuation },
    warnings: string[],
  ): Failure | undefined {
    const failure = describeFault(this.program, error, valuation);
    if (!(error instanceof NotDeployed)) return failure;
    warnings.push(`${failure.reason}. That part is not judged until the contract is deployed.`);
    return undefined;
  }

  private latest(candidates: readonly Value[][], warnings: string[]): Value[][] {
    const most = mostKept(this.searched.length);
    return candidates.map((values, at) => {
      if (values.length <= most) return values;
      warnings.push(
        `has seen more than ${most} values for ${this.searched[at]!.name}. It goes on with each ` +
          `transaction's own and the ${most} that were shown last.`,
      );
      return values.slice(0, most);
    });
  }
}
