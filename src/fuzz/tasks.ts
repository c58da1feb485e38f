import type { TaskDefinition } from "../project/task";

export const fuzzTasks: readonly TaskDefinition[] = [
  {
    name: ["credible", "fuzz"],
    description: "Searches for a sequence of transactions that breaks an assertion",
    positionals: [
      {
        name: "setup",
        description: "A module that exports async (hre) => ({ targets, senders, hints })",
        arity: "required",
      },
    ],
    options: [
      {
        name: "runs",
        description: "How many sequences to try (default: 200, unless --time is given)",
      },
      { name: "depth", description: "The most calls in a sequence (default: 25)" },
      { name: "seed", description: "Repeats an earlier search (default: a random one)" },
      { name: "time", description: "Stops searching after this many seconds" },
      { name: "txGas", description: "The gas limit of each call (default: 5000000)" },
      { name: "out", description: "The file to save a violation in (default: one in fuzz-cases)" },
      { name: "replay", description: "Runs a saved case in place of a search" },
    ],
    load: () => import("./command"),
  },
];
