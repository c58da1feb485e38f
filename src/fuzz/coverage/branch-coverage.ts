import type { ExecutionEnv } from "../../engine/trace/execute";
import type { Catalog } from "../../report/catalog";
import { ATTACKER_CODE } from "../attacker/attack-transaction";

/** One of the two ways out of a JUMPI. */
export interface Edge {
  hits: number;
  opposite: Edge;
}

/** A JUMPI as one transaction passed it, with the operands of the comparison that decided it. */
export interface Branch {
  readonly edge: Edge;
  readonly left: bigint;
  readonly right: bigint;
  /** The JUMPI got a bare truth value, as after the left half of `a && b`, so no distance is known. */
  readonly isBoolean: boolean;
}

/** How often the jumps of one contract's code were made, by program counter. */
export interface JumpCounts {
  readonly taken: Float64Array;
  readonly notTaken: Float64Array;
  /** By the destination of a JUMP. */
  readonly arrivals: Float64Array;
}

interface CodeCoverage {
  /** By program counter: the edge on which the JUMPI there does not jump. */
  readonly edges: Map<number, Edge>;
  readonly arrivals: Float64Array;
}

/** Past this, as in a long loop, a path takes only the edges that are new. */
const LONGEST_PATH = 2000;

/** How far the operands are from being equal, with a sign. */
export function distanceOf({ left, right }: Branch): bigint {
  return BigInt.asIntN(256, left - right);
}

/** Counts the edges that transactions take, and keeps the path of the latest. */
export class BranchCoverage {
  path: Branch[] = [];
  private readonly byName = new Map<string, CodeCoverage>();
  private readonly byCode = new WeakMap<Uint8Array, CodeCoverage>();
  private latestCode?: Uint8Array;
  private latest?: CodeCoverage;
  private left?: bigint;
  private right = 0n;

  private readonly observer: ExecutionEnv["observer"] = {
    comparison: (_code, _pc, left, right) => {
      this.left = left;
      this.right = right;
    },
    branch: (code, pc, taken, condition) => {
      if (code !== ATTACKER_CODE) this.pass(this.edgeAt(code, pc, taken), condition);
      this.left = undefined;
    },
    jump: (code, destination) => {
      this.coverageOf(code).arrivals[destination]!++;
    },
  };

  constructor(private readonly catalog: Catalog) {}

  /** Gives the observer for the next transaction. */
  startTransaction(): ExecutionEnv["observer"] {
    this.path = [];
    this.left = undefined;
    return this.observer;
  }

  /** By `source:Contract`, for the project's contracts that have run. */
  get counts(): Map<string, JumpCounts> {
    const counts = new Map<string, JumpCounts>();
    for (const [name, { edges, arrivals }] of this.byName) {
      if (!name.includes(":")) continue;
      const [taken, notTaken] = [arrivals.map(() => 0), arrivals.map(() => 0)];
      for (const [pc, { hits, opposite }] of edges)
        [notTaken[pc], taken[pc]] = [hits, opposite.hits];
      counts.set(name, { taken, notTaken, arrivals });
    }
    return counts;
  }

  private pass(edge: Edge, condition: bigint): void {
    if (edge.hits++ > 0 && this.path.length >= LONGEST_PATH) return;
    const { left, right } = this;
    // The optimizer tests for equality by branching on a difference, with no comparison.
    if (condition > 1n) this.path.push({ edge, left: condition, right: 0n, isBoolean: false });
    else if (left === undefined)
      this.path.push({ edge, left: condition, right: 0n, isBoolean: true });
    else this.path.push({ edge, left, right, isBoolean: false });
  }

  private edgeAt(code: Uint8Array, pc: number, taken: boolean): Edge {
    const { edges } = this.coverageOf(code);
    let edge = edges.get(pc);
    if (edge === undefined) {
      edge = { hits: 0 } as Edge;
      edge.opposite = { hits: 0, opposite: edge };
      edges.set(pc, edge);
    }
    return taken ? edge.opposite : edge;
  }

  private coverageOf(code: Uint8Array): CodeCoverage {
    if (code === this.latestCode) return this.latest!;
    let coverage = this.byCode.get(code);
    if (coverage === undefined) {
      // Copies of one contract differ in their immutables, and must not each count as new code.
      const name = this.catalog.identify(code)?.fullName ?? `${code.length} bytes`;
      coverage = this.byName.get(name) ?? {
        edges: new Map(),
        arrivals: new Float64Array(code.length),
      };
      this.byName.set(name, coverage);
      this.byCode.set(code, coverage);
    }
    this.latestCode = code;
    return (this.latest = coverage);
  }
}
