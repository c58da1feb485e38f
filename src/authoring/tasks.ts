import type { TaskDefinition } from "../project/task";

export const authoringTasks: readonly TaskDefinition[] = [
  {
    name: ["credible", "init"],
    description: "Adds an example assertion, the contract that it protects and their test",
    load: () => import("./init"),
  },
  {
    name: ["credible", "inspect"],
    description: "Shows an assertion's spec, triggers, size and problems",
    positionals: [
      { name: "assertion", description: "The assertion contract's name", arity: "required" },
      { name: "adopterName", description: "The same as --adopter", arity: "optional" },
    ],
    options: [
      {
        name: "adopter",
        description:
          "A contract's name, to list what its functions may change and what no trigger watches",
      },
      { name: "args", description: "The constructor's arguments, as a JSON array" },
    ],
    load: () => import("./inspect"),
  },
  {
    name: ["credible", "verify"],
    description: "Checks that Phylax would take each assertion of credible.toml, and prints its id",
    options: [{ name: "manifest", description: "The file (default: assertions/credible.toml)" }],
    flags: [{ name: "json", description: "Prints the results as JSON" }],
    load: () => import("./verify"),
  },
];
