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

const ABI: TaskParameter = {
  name: "abi",
  description: "ABI files or folders that name the calls, with commas between them",
};

export const batchTasks: readonly TaskDefinition[] = [
  {
    name: ["batch", "simulate"],
    description: "Runs a batch on the network's state, and sends nothing",
    positionals: [FILE],
    options: [
      FROM,
      ABI,
      { name: "at", description: "The block's time: a timestamp, or +SECONDS" },
      { name: "value", description: "What a timelock's executor sends along, such as 1ether" },
    ],
    flags: [{ name: "scheduled", description: "Runs an operation that the timelock already has" }],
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
      {
        name: "delay",
        description: "timelock: seconds to wait (default: the file's, or the least)",
      },
      { name: "predecessor", description: "timelock: the operation that must run first" },
      { name: "salt", description: "timelock: 32 bytes that tell equal operations apart" },
    ],
    load: () => import("./commands/export"),
  },
  {
    name: ["batch", "decode"],
    description: "Shows a batch in plain words",
    positionals: [FILE],
    options: [ABI],
    load: () => import("./commands/decode"),
  },
  {
    name: ["batch", "hash"],
    description: "Prints the hashes that a hardware wallet shows for a Safe batch",
    positionals: [FILE],
    options: [
      { name: "nonce", description: "The transaction's nonce (default: the Safe's next)" },
      { name: "safeVersion", description: "1.3.0, 1.4.1 or 1.5.0. With it, no network is used" },
      { ...FROM, description: "The Safe, in place of the file's" },
      { name: "chainId", description: "The chain, for a file that does not name it" },
      { name: "multiSend", description: "The MultiSendCallOnly that the Safe app uses" },
      ABI,
    ],
    load: () => import("./commands/hash"),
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
      { name: "slack", description: "How far the coin may fall short besides, such as 0.01ether" },
      { name: "tokenSlack", description: "The same for tokens: TOKEN=AMOUNT,TOKEN=AMOUNT" },
      { name: "expires", description: "The last time to run it: a timestamp, or +SECONDS" },
      ABI,
    ],
    flags: [{ name: "skipUntouched", description: "Bounds only balances that the batch changes" }],
    load: () => import("./commands/guard"),
  },
  {
    name: ["batch", "deploy"],
    description: "Puts the Assertions contract at its deterministic address",
    options: [{ name: "from", description: "The account that pays (default: the first)" }],
    load: () => import("./commands/deploy"),
  },
];
