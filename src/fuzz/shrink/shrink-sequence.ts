import type { ParamType } from "ethers";
import fc from "fast-check";

import { toWord } from "../../chain/hex";
import type { Run } from "../../engine/judge";
import {
  fixedBytesOf,
  fold,
  type Leaf,
  leavesOf,
  mapLeaves,
  type Value,
  wordOf,
} from "../abi-value";
import { BranchCoverage, type Edge } from "../coverage/branch-coverage";
import { runSteps } from "../execution/run-steps";
import { type ExecutedStep, failedRuns, type Finding, stepsOf } from "../execution/sequence";
import type { Campaign } from "../setup/run-setup";
import {
  type Call,
  callsOf,
  type Inputs,
  mapCalls,
  type Step,
  withInputs,
  withSender,
} from "../step";
import type { Budget } from "../search/budget";
import { exactFailureOf, failureOf, failurePatternOf } from "../search/distinct-violations";
import { simplerAttacks } from "./simplify-attack";
import { ROUND_DURATIONS } from "../search/wait-durations";

/** Shrinking ends after this many calls: a count, where a time would vary from machine to machine. */
const MOST_CALLS = 5000;
const POWERS_OF_TEN = Array.from({ length: 27 }, (_, at) => 10n ** BigInt(at + 1));

/** Changes the inputs of each of a step's calls. A step in which none changes stays the same object. */
function changeInputs(step: Step, change: (inputs: Inputs, call: Call) => Inputs): Step {
  if (step.kind === "wait") return step;
  return mapCalls(step, (call) => {
    const old = call.drawn ?? call;
    const inputs = change(old, call);
    const isSame = inputs.value === old.value && leavesText(inputs.args) === leavesText(old.args);
    return isSame ? call : withInputs(call, inputs);
  });
}

function leavesText(values: readonly Value[]): string {
  return JSON.stringify(values, (_, item: unknown) =>
    typeof item === "bigint" ? `${item}` : item,
  );
}

/** Everywhere at once, since an id or an amount often has to be the same in several calls. */
function replaced(steps: readonly Step[], old: Leaf, simpler: Leaf, kind: string): Step[] {
  return steps.map((step) =>
    changeInputs(step, ({ args, value }, { action }) => ({
      args: mapLeaves(action.inputs, args, (leaf, type) =>
        leaf === old && kindOf(type) === kind ? simpler : leaf,
      ),
      value: value === old ? (simpler as bigint) : value,
    })),
  );
}

function kindOf({ baseType }: ParamType): string {
  return /^u?int/.test(baseType) ? "integer" : baseType;
}

class Shrinker {
  private calls = 0;
  private readonly found: Run;
  /** Only where the reason has to stay: the edges that the violating transaction has taken. */
  private edges?: ReadonlySet<Edge>;

  constructor(
    public best: Finding,
    private readonly campaign: Campaign,
    private readonly budget: Budget,
    private readonly coverage?: BranchCoverage,
  ) {
    this.found = best.run;
  }

  private get steps(): Step[] {
    return stepsOf(this.best);
  }

  private get size(): number {
    return this.steps.reduce((sum, step) => sum + 1 + callsOf(step).length, 0);
  }

  async shrink(): Promise<void> {
    if (this.coverage) await this.attempt(this.steps);
    // A simpler value can make a step needless, and the other way round.
    for (let size = Infinity; this.size < size;) {
      await this.dropSteps();
      await this.simplifyAttacks();
      size = this.size;
      await this.mergeSenders();
      await this.shortenArrays();
      await this.simplifyLeaves();
      await this.waitInstead();
      await this.shortenWaits();
      await this.dropSteps();
      await this.simplifyAttacks();
    }
  }

  /** Keeps the steps if the same assertion function still fails in the same way. */
  private async attempt(steps: readonly Step[]): Promise<boolean> {
    if (this.calls >= MOST_CALLS || !(await this.budget.allowsMore())) return false;
    const { executed } = this.best;
    const differing = executed.findIndex(({ step }, at) => step !== steps[at]);
    const shared = differing === -1 ? executed.length : differing;
    const finding = await runSteps(this.campaign, steps.slice(shared), {
      askHints: true,
      prefix: executed.slice(0, shared),
      coverage: this.coverage,
      onSend: () => this.calls++,
    });
    const run = finding && failedRuns(finding.judgement).find((each) => this.isSameFailure(each));
    if (run === undefined) return false;
    this.best = { ...finding!, run };
    this.edges = this.coverage && new Set(this.coverage.path.map(({ edge }) => edge));
    return true;
  }

  /** Where violations are told apart, one must not shrink into another. An amount in it may change. */
  private isSameFailure(run: Run): boolean {
    const { found, coverage, edges, best } = this;
    if (coverage === undefined) return failureOf(run) === failureOf(found);
    if (exactFailureOf(run) === exactFailureOf(best.run)) return true;
    const takesOldEdges = coverage.path.every(({ edge }) => edges?.has(edge));
    return takesOldEdges && failurePatternOf(run) === failurePatternOf(found);
  }

  private async simplifyAttacks(): Promise<void> {
    for (let at = 0; at < this.steps.length; at++) {
      const { steps } = this;
      const step = steps[at]!;
      for (const simpler of step.kind === "attack" ? simplerAttacks(step) : []) {
        if (!(await this.attempt(steps.toSpliced(at, 1, ...simpler)))) continue;
        at--;
        break;
      }
    }
  }

  /** Has fast-check shrink a value that is known to violate. */
  private async minimize<Shape>(
    arbitrary: fc.Arbitrary<Shape>,
    start: Shape,
    stepsFor: (shape: Shape) => readonly Step[],
  ): Promise<void> {
    let fault: { error: unknown } | undefined;
    let started = false;
    const holds = async (shape: Shape): Promise<boolean> => {
      if (!started) return !(started = true);
      if (fault) return true;
      return !(await this.attempt(stepsFor(shape)).catch((error: unknown) => !(fault = { error })));
    };
    const settings = { examples: [[start]] as [Shape][], numRuns: 1, endOnFailure: false };
    await fc.check(fc.asyncProperty(arbitrary, holds), settings);
    if (fault) throw fault.error;
  }

  private async dropSteps(): Promise<void> {
    const { steps } = this;
    const indexes = fc.array(fc.noShrink(fc.nat()), { maxLength: steps.length });
    await this.minimize(indexes, [...steps.keys()].slice(0, -1), (kept) => [
      ...kept.map((at) => steps[at]!),
      steps.at(-1)!,
    ]);
    // fast-check has dropped runs of steps. Two that undo each other can only go together.
    for (const gap of [0, 1, 2, 3]) {
      for (let at = this.steps.length - 2 - gap; at >= 0; at--) {
        if (at + gap < this.steps.length - 1)
          await this.attempt(this.steps.filter((_, index) => index !== at && index !== at + gap));
      }
    }
  }

  private async mergeSenders(): Promise<void> {
    const { senders } = this.campaign.setup;
    for (const [at, sender] of senders.entries()) {
      for (const earlier of senders.slice(0, Math.min(at, 2))) {
        const { steps } = this;
        const merged = replaced(steps, sender.address, earlier.address, "address").map((step) =>
          step.kind !== "wait" && step.sender === sender ? withSender(step, earlier) : step,
        );
        if (merged.some((step, index) => step !== steps[index])) await this.attempt(merged);
      }
    }
  }

  /** Takes one position out of all the arrays of a call, as arrays often go together. */
  private async shortenArrays(): Promise<void> {
    for (let at = 0; at < this.steps.length; at++) {
      for (const position of [3, 2, 1, 0]) {
        const { steps } = this;
        if (at >= steps.length) return;
        const shorter = changeInputs(steps[at]!, ({ args, value }, { action }) => ({
          value,
          args: fold<Value>(
            action.inputs,
            args,
            (leaf) => leaf,
            (items, type) => (type.arrayLength === -1 ? items.toSpliced(position, 1) : items),
          ),
        }));
        if (shorter !== steps[at]) await this.attempt(steps.with(at, shorter));
      }
    }
  }

  private async simplifyLeaves(): Promise<void> {
    const leaves = this.steps.flatMap(callsOf).flatMap((call) => {
      const { args, value } = call.drawn ?? call;
      return [{ value, type: undefined }, ...leavesOf(call.action.inputs, args)];
    });
    const done = new Set<string>();
    for (const { value, type } of leaves) {
      const kind = type ? kindOf(type) : "integer";
      const key = `${kind} ${value.toString()}`;
      if (done.has(key)) continue;
      done.add(key);
      const { steps } = this;
      const using = (simpler: Leaf): Step[] => replaced(steps, value, simpler, kind);
      if (type && (await this.useEarlierId(value, type, using))) continue;
      if (typeof value === "bigint") {
        const sign = value < 0n ? -1n : 1n;
        await this.lower(value * sign, [0n, 1n, 2n], POWERS_OF_TEN, (size) => using(size * sign));
      } else {
        const simpler = this.simplest(type!);
        if (simpler !== undefined && simpler !== value) await this.attempt(using(simpler));
      }
    }
  }

  /** Tries the first id that a function handed out in place of a later one, to make calls needless. */
  private async useEarlierId(
    value: Leaf,
    type: ParamType,
    using: (simpler: Leaf) => Step[],
  ): Promise<boolean> {
    const word = wordOf(value, type);
    // A small one is lowered like any number.
    if (typeof word !== "bigint" || word >> 160n === 0n) return false;
    const { executed } = this.best;
    const source = executed.find(({ outputs }) => outputs.includes(word));
    const actionOf = ({ step }: ExecutedStep): unknown => step.kind === "call" && step.action;
    const first = source && executed.find((each) => actionOf(each) === actionOf(source));
    const earlier = first?.outputs[source!.outputs.indexOf(word)];
    if (earlier === undefined || earlier === word) return false;
    if (type.baseType === "bytes32") return this.attempt(using(toWord(earlier)));
    return type.baseType === "uint256" && this.attempt(using(earlier));
  }

  private simplest(type: ParamType): Leaf | undefined {
    const size = fixedBytesOf(type);
    if (size !== undefined) return `0x${"00".repeat(size)}`;
    const address = this.campaign.setup.senders[0]!.address;
    return ({ bool: false, string: "", bytes: "0x", address } as Record<string, Leaf>)[
      type.baseType
    ];
  }

  /** Replaces calls by waits of a second: a call may matter only because it advances the time. */
  private async waitInstead(): Promise<void> {
    if (!this.steps.some(({ kind }) => kind === "wait")) return;
    for (let at = 0; at < this.steps.length - 1; at++) {
      if (this.steps[at]!.kind === "call")
        await this.attempt(this.steps.with(at, { kind: "wait", seconds: 1n }));
    }
  }

  private async shortenWaits(): Promise<void> {
    for (let at = 0; at < this.steps.length; at++) {
      const { steps } = this;
      const [step, next] = [steps[at]!, steps[at + 1]];
      if (step.kind !== "wait") continue;
      if (next?.kind === "wait") {
        const joined: Step = { kind: "wait", seconds: step.seconds + next.seconds };
        if (await this.attempt(steps.toSpliced(at, 2, joined))) at--;
      } else {
        const lasting = (seconds: bigint): Step[] => steps.with(at, { kind: "wait", seconds });
        await this.lower(step.seconds, [1n], ROUND_DURATIONS, lasting);
      }
    }
  }

  /** Tries the least numbers, then round ones, and then looks for the exact bound. */
  private async lower(
    start: bigint,
    least: readonly bigint[],
    round: readonly bigint[],
    stepsFor: (number: bigint) => readonly Step[],
  ): Promise<void> {
    for (const number of least)
      if (number >= start || (await this.attempt(stepsFor(number)))) return;
    // If neither half nor one less violates, the exact number matters, and bisection is in vain.
    let max = start / 2n;
    if (!(await this.attempt(stepsFor(max))) && !(await this.attempt(stepsFor((max = start - 1n)))))
      return;
    let min = least.at(-1)!;
    for (const number of round.filter((each) => each < max)) {
      if (await this.attempt(stepsFor(number))) {
        max = number;
        break;
      }
      min = number;
    }
    if (min < max) await this.minimize(fc.bigInt({ min, max }), max, stepsFor);
  }
}

/**
 * A shorter and plainer sequence that breaks the same assertion function.
 * @param keepsReason Whether it must also fail for the same reason.
 */
export async function shrink(
  finding: Finding,
  campaign: Campaign,
  budget: Budget,
  keepsReason: boolean,
): Promise<Finding> {
  const coverage = keepsReason ? new BranchCoverage(campaign.setup.catalog) : undefined;
  const shrinker = new Shrinker(finding, campaign, budget, coverage);
  await shrinker.shrink();
  return shrinker.best;
}
