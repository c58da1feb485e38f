import type { TaskDefinition, TaskParameter, TaskPositional } from "../project/task";

const FILE: TaskPositional = {
  name: "file",
  description: "A batch in YAML or JSON, a Safe Transaction Builder file, or any export",
  arity: "required",
};

const FROM: TaskParameter = {
  name: "from",
  description: "The Safe or timelock that runs the batch, in place of the file's",
};

export const batchTasks: readonly TaskDefinition[] = [
  {
    name: ["batch", "simulate"],
    description: "Runs a batch on the network's state, and sends nothing",
    positionals: [FILE],
    options: [FROM, { name: "at", description: "The block's time: a timestamp, or +SECONDS" }],
    load: () => import("./commands/simulate"),
  },
  {
    name: ["batch", "export"],
    description: "Writes a batch for a Safe, a Governor, a timelock or a wallet",
    positionals: [FILE],
    options: [
      { name: "format", description: "safe, multisend, governor, timelock or eip5792" },
      { name: "out", description: "The file to write" },
      FROM,
      { name: "multiSend", description: "multisend: the address of MultiSendCallOnly" },
      { name: "description", description: "governor: the proposal's description" },
      { name: "delay", description: "timelock: seconds to wait (default: its minimum)" },
      { name: "predecessor", description: "timelock: the operation that must run first" },
      { name: "salt", description: "timelock: 32 bytes that tell equal operations apart" },
    ],
    load: () => import("./commands/export"),
  },
  {
    name: ["batch", "decode"],
    description: "Shows a batch in plain words",
    positionals: [FILE],
    load: () => import("./commands/decode"),
  },
  {
    name: ["batch", "guard"],
    description: "Adds checks to a Safe batch, derived from its simulated effects",
    positionals: [{ ...FILE, description: "A Safe Transaction Builder file" }],
    options: [
      { name: "out", description: "The file to write (default: the same file)" },
      FROM,
      { name: "assertions", description: "credible (the default), blossom or an address" },
      { name: "tolerance", description: "How far a balance may fall short, in % of its change" },
    ],
    load: () => import("./commands/guard"),
  },
  {
    name: ["batch", "deploy"],
    description: "Puts the Assertions contract at its deterministic address",
    options: [{ name: "from", description: "The account that pays (default: the first)" }],
    load: () => import("./commands/deploy"),
  },
];
