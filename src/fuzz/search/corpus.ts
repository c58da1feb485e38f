import { LRUCache } from "lru-cache";

import { toHex } from "../../chain/hex";
import { slotKey } from "../../engine/evm/world";
import type { Trace } from "../../engine/trace/trace";
import type { Random } from "../random";
import type { ExecutedStep } from "../execution/sequence";
import { type Action, titleOf } from "../setup/target-functions";
import type { Call } from "../step";
import type { CallWords } from "./value-dictionary";

/** A state worth going on from. */
export interface Checkpoint {
  readonly executed: readonly ExecutedStep[];
  readonly seen: readonly CallWords[];
}

/** One way through a function, on data that certain other functions left. */
export interface Path {
  visits: number;
  /** The shortest sequence that ends on it. */
  checkpoint?: Checkpoint;
}

const MOST_PATHS = 64;

/** Gas tells branches apart, and is free to observe, where following the opcodes would halve our speed. */
export function branchOf({ root }: Trace): string {
  return `${root.gasUsed} ${root.error && toHex(root.output.subarray(0, 4))}`;
}

/** The functions that last wrote the slots which a call has used. */
function sourcesOf({ accessedSlots }: Trace, executed: readonly ExecutedStep[]): string {
  const writers = new Map<string, string>();
  for (const { step, writes } of executed) {
    for (const write of writes) {
      if (write.kind === "storage" && accessedSlots.get(write.address)?.has(write.slot))
        writers.set(slotKey(write.address, write.slot), titleOf((step as Call).action));
    }
  }
  return [...new Set(writers.values())].sort().join();
}

/** The paths that each function has taken in accepted calls. */
export class Corpus {
  private readonly paths = new Map<Action, LRUCache<string, Path>>();

  visit(action: Action, trace: Trace, before: readonly ExecutedStep[]): Path {
    const paths = this.paths.get(action) ?? new LRUCache<string, Path>({ max: MOST_PATHS });
    this.paths.set(action, paths);
    const key = `${branchOf(trace)} ${sourcesOf(trace, before)}`;
    const path = paths.get(key) ?? { visits: 0 };
    paths.set(key, path);
    path.visits++;
    return path;
  }

  /** Prefers the paths that are seldom taken, without letting one function's many crowd out the rest. */
  choose(random: Random): Checkpoint | undefined {
    const choices = [...this.paths.values()].flatMap((paths) => {
      const kept = [...paths.values()].filter(({ checkpoint }) => checkpoint);
      return kept.map(({ checkpoint, visits }) => ({
        checkpoint,
        weight: 1 / visits / Math.sqrt(kept.length),
      }));
    });
    return choices.length > 0
      ? random.weighted(choices, ({ weight }) => weight).checkpoint
      : undefined;
  }
}
