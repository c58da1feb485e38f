import type { TaskDefinition } from "../project/task";

export const queryTasks: readonly TaskDefinition[] = [
  {
    name: ["credible", "query"],
    description: "Runs PAQL queries over the project's Solidity",
    positionals: [
      {
        name: "files",
        description: ".paql files, .luau detectors or named queries",
        arity: "variadic",
      },
    ],
    options: [
      { name: "query", description: "The text of a query" },
      { name: "json", description: "A file to write the rows to" },
      { name: "sarif", description: "A file to write the rows to for code scanning" },
      { name: "timeout", description: "The seconds that each query may take; 60 by default" },
    ],
    flags: [
      { name: "all", description: "Also looks at the contracts of packages" },
      { name: "fail", description: "Exits with 2 if there is any row" },
    ],
    load: () => import("./command"),
  },
];
