import { MAX_UINT256 } from "../../chain/hex";
import { type Branch, distanceOf, type Edge } from "../coverage/branch-coverage";
import type { ExecutedStep } from "../execution/sequence";
import type { Random } from "../random";
import type { Send } from "../step";

/** A sequence whose last transaction reached something new. That one may have reverted. */
export interface Entry {
  readonly executed: readonly ExecutedStep[];
  readonly last: Send;
  /** Lower for a sequence that is shorter, or has fewer attacks. */
  readonly cost: number;
  /** Whether it came from the corpus folder or another worker, and need not go there again. */
  readonly isImported: boolean;
}

/** An edge that no transaction has taken, and the sequence that came closest. */
export interface Goal {
  readonly edge: Edge;
  entry: Entry;
  distance: bigint;
  /** How much the solver has spent on it in vain. */
  effort: number;
}

/** How many edges are drawn, of which the rarest is used. */
const TOURNAMENT = 6;

function isCloser(
  { entry, distance: least }: Goal,
  distance: bigint,
  cost: number,
  isAttack: boolean,
): boolean {
  // The solver makes the last transaction many times, and an attack takes several times as long.
  if (isAttack && entry.last.kind === "call") return false;
  return distance === least ? cost < entry.cost : distance < least;
}

/** For each edge the cheapest sequence that takes it, and for each one not yet taken the closest. */
export class Corpus {
  private readonly edges: Edge[] = [];
  private readonly cheapest = new Map<Edge, Entry>();
  private readonly goals = new Map<Edge, Goal>();
  private unshared: Entry[] = [];

  /** @param hasDistance False for a comparison whose distance would differ on another day. */
  constructor(private readonly hasDistance: (branch: Branch) => boolean) {}

  /** Keeps the sequence wherever it is the best so far. Returns whether it took a new edge. */
  consider(path: readonly Branch[], last: Send, cost: number, entryOf: () => Entry): boolean {
    const isAttack = last.kind === "attack";
    let entry: Entry | undefined;
    let isNew = false;
    for (const branch of path) {
      const { edge } = branch;
      const known = this.cheapest.get(edge);
      if (known === undefined) {
        isNew = true;
        this.edges.push(edge);
        this.goals.delete(edge);
      }
      if (known === undefined || cost < known.cost) this.cheapest.set(edge, (entry ??= entryOf()));
      if (edge.opposite.hits > 0 || !this.hasDistance(branch)) continue;

      const signed = distanceOf(branch);
      const distance = branch.isBoolean ? MAX_UINT256 : signed < 0n ? -signed : signed;
      const goal = this.goals.get(edge.opposite);
      if (goal === undefined) {
        entry ??= entryOf();
        this.goals.set(edge.opposite, { edge: edge.opposite, entry, distance, effort: 0 });
      } else if (isCloser(goal, distance, cost, isAttack)) {
        goal.entry = entry ??= entryOf();
        goal.distance = distance;
      }
    }
    if (isNew && !entry!.isImported) this.unshared.push(entry!);
    return isNew;
  }

  /** Prefers the sequences that end on an edge which is seldom taken. */
  chooseEntry(random: Random): Entry | undefined {
    if (this.edges.length === 0) return undefined;
    if (this.goals.size > 0 && random.chance(0.2))
      return random.pick([...this.goals.values()]).entry;
    const drawn = Array.from({ length: TOURNAMENT }, () => random.pick(this.edges));
    return this.cheapest.get(drawn.reduce((a, b) => (b.hits < a.hits ? b : a)));
  }

  /** Prefers the goals that have had the least effort. */
  chooseGoal(random: Random, isSolvable: (goal: Goal) => boolean): Goal | undefined {
    const goals = [...this.goals.values()].filter(isSolvable);
    if (goals.length === 0) return undefined;
    return random.weighted(goals, ({ effort }) => 1 / (1 + effort) ** 3);
  }

  /** The sequences that have taken a new edge since this was last asked. */
  takeUnshared(): Entry[] {
    return this.unshared.splice(0);
  }

  /** The sequences of this search that came closest to an edge not yet taken. */
  get closest(): Entry[] {
    const entries = new Set(Array.from(this.goals.values(), ({ entry }) => entry));
    return [...entries].filter(({ isImported }) => !isImported);
  }
}
