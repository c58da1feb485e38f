// Changes the numbers of one transaction so that a comparison comes out the other way. Most
// comparisons are linear in each input, so two distances show where the distance is zero.
import type { Goal } from "../corpus/corpus";
import { distanceOf, type Edge } from "../coverage/branch-coverage";
import { callsOf, type Send } from "../step";
import { type NumericInput, numbersIn, root, withNumber } from "./numeric-inputs";
import { SearchRun } from "./search-run";
import type { SearchState } from "./search-state";

/** How many transactions are spent on a goal at a time. */
const MOST_TRIES = 96;
/** How many changes in a row may go to mending earlier comparisons that a change has broken. */
const MOST_REPAIRS = 6;
/** The effort that a goal is charged when no input moves its comparison. */
const HOPELESS = 4;

/** A transaction, and the first of the wanted edges that it misses. */
interface Candidate {
  readonly send: Send;
  readonly missed: number;
  readonly distance: bigint;
}

function magnitude(number: bigint): bigint {
  return number < 0n ? -number : number;
}

/** A local search. A change that breaks an earlier comparison is followed by one that mends it. */
class Solver {
  private tries = 0;
  /** By index in `wanted`: the inputs that were seen not to move that comparison. */
  private readonly inert = new Map<number, Set<number>>();

  constructor(
    private readonly run: SearchRun,
    /** The edges up to the goal, and the goal. */
    private readonly wanted: readonly Edge[],
  ) {}

  /** The transaction with small numbers throughout, among which products do not wrap round. */
  restart(send: Send): Promise<Candidate | undefined> {
    const { random } = this.run.search;
    const most = random.pick([16, 64, 256]);
    const redraw = (old: Send, input: NumericInput): Send =>
      withNumber(old, input, BigInt(random.int(1, most)));
    return this.measure(numbersIn(send).reduce(redraw, send));
  }

  /** Returns false when no input moves the comparison that is missed. */
  async solve(start: Candidate): Promise<boolean> {
    const { random } = this.run.search;
    let [best, current] = [start, start];
    let repairs = 0;
    let changed: number | undefined;
    while (await this.mayGoOn()) {
      const inputs = numbersIn(current.send);
      const inert = this.inert.get(current.missed) ?? new Set();
      this.inert.set(current.missed, inert);
      const at = random.maybePick([...inputs.keys()].filter((i) => !inert.has(i) && i !== changed));
      if (at === undefined && current === best) return false;
      if (at === undefined || repairs > MOST_REPAIRS) {
        [current, repairs, changed] = [best, 0, undefined];
        continue;
      }

      const next = await this.change(current, inputs[at]!, () => inert.add(at));
      if (current !== best) repairs++;
      if (next === undefined) continue;
      current = next;
      // A candidate that is further off still replaces the best now and then, to leave a local minimum.
      const isCloser = magnitude(next.distance) < magnitude(best.distance) || random.chance(0.5);
      if (next.missed > best.missed || (next.missed === best.missed && isCloser)) best = next;
      if (next.missed >= best.missed) [current, repairs] = [best, 0];
      changed = current === best ? undefined : at;
    }
    return true;
  }

  private async mayGoOn(): Promise<boolean> {
    return this.wanted.at(-1)!.hits === 0 && this.tries < MOST_TRIES && (await this.run.mayGoOn());
  }

  /** Moves one input, and then aims at the root if that has moved the distance. */
  private async change(
    from: Candidate,
    input: NumericInput,
    onInert: () => void,
  ): Promise<Candidate | undefined> {
    const { random } = this.run.search;
    const { value } = input;
    const offset = (): bigint => random.pick([0n, 0n, 1n, -1n]);
    let number = random.chance(0.75)
      ? value + random.pick([from.distance, -from.distance]) + offset()
      : BigInt(random.int(0, random.pick([2, 16, 256])));
    if (number === value) number += random.pick([1n, -1n]);
    // A step out of the range tells nothing about the slope, and the same step the other way does.
    const { min, max } = input.range;
    if ((number < min || number > max) && random.chance(0.8)) {
      const mirrored = 2n * value - number;
      number = mirrored >= min && mirrored <= max ? mirrored : value + (value < max ? 1n : -1n);
    }

    const first = await this.attempt(from.send, input, number);
    if (first?.missed !== from.missed) return first;
    if (first.distance === from.distance) return void onInert();
    const aim = root([value, from.distance], [number, first.distance]);
    const isUseful = aim >= min && aim <= max;
    if (!isUseful || !(await this.mayGoOn())) return first;
    const second = await this.attempt(from.send, input, aim);
    if (second?.missed !== from.missed || !(await this.mayGoOn())) return second;
    // A strict inequality holds only one step past the root.
    const isRising = number > value === first.distance > from.distance;
    const step = from.distance > 0n === isRising ? -1n : 1n;
    const third = await this.attempt(from.send, input, aim + step);
    return third?.missed === from.missed ? second : third;
  }

  private async attempt(
    old: Send,
    input: NumericInput,
    number: bigint,
  ): Promise<Candidate | undefined> {
    const { dictionary } = this.run.search;
    // A timestamp as a plain number would not replay on another day.
    if (dictionary.isTime(number, this.run.sequence.executionEnv)) return void this.tries++;
    return this.measure(withNumber(old, input, number));
  }

  private async measure(send: Send): Promise<Candidate | undefined> {
    this.tries++;
    const path = (await this.run.attempt(send, false))?.path;
    const missed = this.wanted.findIndex((edge, at) => path?.[at]?.edge !== edge);
    const branch = path?.[missed];
    return branch && { send, missed, distance: distanceOf(branch) };
  }
}

/** Tries to take the goal's edge, from the sequence that has come closest. Gives the calls it made. */
async function solveGoal(search: SearchState, goal: Goal): Promise<number> {
  const { executed, last: send } = goal.entry;
  const run = await SearchRun.begin(search, executed);
  goal.effort++;
  const path = (await run.mayGoOn()) ? ((await run.attempt(send, false))?.path ?? []) : [];
  const passes = [...path.keys()].filter((at) => path[at]!.edge === goal.edge.opposite);
  const missed = search.random.maybePick(passes);
  if (missed === undefined) return run.tried;
  const wanted = [...path.slice(0, missed).map(({ edge }) => edge), goal.edge];
  const solver = new Solver(run, wanted);
  const isRestart = goal.effort > 1 && search.random.chance(0.5);
  const start = isRestart
    ? await solver.restart(send)
    : { send, missed, distance: distanceOf(path[missed]!) };
  if (start && !(await solver.solve(start))) goal.effort += HOPELESS;
  return run.tried;
}

function hasNumbers({ entry }: Goal): boolean {
  return callsOf(entry.last).some(
    ({ action }) => action.payable || action.inputs.some(({ type }) => type.includes("int")),
  );
}

/** Works on goals for the length of a run. Returns false if none was due, and nothing was tried. */
export async function solveGoals(search: SearchState): Promise<boolean> {
  const { corpus, random, budget, violations } = search;
  let calls = 0;
  while (calls < MOST_TRIES && !violations.isFull && (await budget.allowsMore())) {
    const goal = corpus.chooseGoal(random, hasNumbers);
    // Many goals cannot be reached at all, so one that has resisted gets its turn ever more seldom.
    if (goal === undefined || !random.chance(0.1 + 1 / (1 + goal.effort))) break;
    calls += 1 + (await solveGoal(search, goal));
  }
  return calls > 0;
}
