import type { TaskDefinition } from "../project/task";

export const fuzzTasks: readonly TaskDefinition[] = [
  {
    name: ["credible", "fuzz"],
    description: "Searches for a sequence of transactions that breaks an assertion",
    positionals: [
      {
        name: "setup",
        description: "A module whose function deploys, and may return { targets, senders, hints }",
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
      { name: "corpus", description: "A folder that keeps the search's progress between runs" },
      { name: "coverage", description: "The file to write the targets' line coverage to, as lcov" },
      { name: "workers", description: "How many processes search at once (default: 1)" },
      { name: "builder", description: '"other" searches for ways round the block guards' },
    ],
    flags: [
      {
        name: "keepGoing",
        description: "Goes on after a violation, and reports each distinct one",
      },
      {
        name: "noAttackers",
        description: "Makes only plain calls from the senders to the targets",
      },
    ],
    load: () => import("./command"),
  },
];
