import { LRUCache } from "lru-cache";

import { slotKey } from "../../engine/evm/world";
import type { Trace } from "../../engine/trace/trace";
import type { ExecutedStep } from "../execution/sequence";
import type { Random } from "../random";
import { type Action, titleOf } from "../setup/target-functions";

/** One way through a function, on data that certain other functions left. */
export interface Path {
  visits: number;
  /** The shortest sequence that ends on it. */
  shortest?: readonly ExecutedStep[];
}

const MOST_PATHS = 64;

/** The functions that last wrote the slots which a call has used. */
function sourcesOf({ accessedSlots }: Trace, executed: readonly ExecutedStep[]): string {
  const writers = new Map<string, string>();
  for (const { step, writes } of executed) {
    if (step.kind !== "call") continue;
    for (const write of writes) {
      if (write.kind === "storage" && accessedSlots.get(write.address)?.has(write.slot))
        writers.set(slotKey(write.address, write.slot), titleOf(step.action));
    }
  }
  return [...new Set(writers.values())].sort().join();
}

/**
 * The paths that each function has taken in accepted calls. They tell states apart that edges do
 * not: a claim after a transfer takes the same edges as a claim before it.
 */
export class DataFlowPaths {
  private readonly paths = new Map<Action, LRUCache<string, Path>>();

  visit(action: Action, trace: Trace, before: readonly ExecutedStep[]): Path {
    const paths = this.paths.get(action) ?? new LRUCache<string, Path>({ max: MOST_PATHS });
    this.paths.set(action, paths);
    // The gas tells apart both the branches taken and the kinds of write.
    const key = `${trace.root.gasUsed} ${sourcesOf(trace, before)}`;
    const path = paths.get(key) ?? { visits: 0 };
    paths.set(key, path);
    path.visits++;
    return path;
  }

  /** Prefers the paths that are seldom taken, without letting one function's many crowd out the rest. */
  choose(random: Random): readonly ExecutedStep[] | undefined {
    const choices = [...this.paths.values()].flatMap((paths) => {
      const kept = [...paths.values()].filter(({ shortest }) => shortest);
      return kept.map(({ shortest, visits }) => ({
        shortest,
        weight: 1 / visits / Math.sqrt(kept.length),
      }));
    });
    return choices.length > 0
      ? random.weighted(choices, ({ weight }) => weight).shortest
      : undefined;
  }
}
