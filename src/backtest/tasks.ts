import type { TaskDefinition, TaskParameter } from "../project/task";

const OUTPUTS: readonly TaskParameter[] = [
  { name: "json", description: "A file to write the results to" },
  { name: "html", description: "A file to write a report for the browser to" },
];

const ORACLE: TaskParameter = {
  name: "oracle",
  description: "The State Oracle's address (default: production's, on Ethereum and Linea)",
};
const EVENTS_FROM = "Where the search for the oracle's events begins (default: 0)";

export const backtestTasks: readonly TaskDefinition[] = [
  {
    name: ["backtest"],
    description: "Replays past transactions against assertions",
    options: [
      { name: "assertion", description: "The assertion's contract (default: those of the config)" },
      { name: "property", description: "A .spec file in [V], in place of --assertion" },
      { name: "bind", description: "The property's other contracts, as name=address,name=address" },
      { name: "adopter", description: "The address of the contract that it protects" },
      { name: "args", description: "Its constructor arguments, as a JSON array" },
      { name: "fn", description: "Only this assertion function, by name or selector" },
      { name: "gasLimit", description: "Its gas limit, in place of the config's" },
      { name: "manifest", description: "A credible.toml, in place of --assertion" },
      ORACLE,
      { name: "oracleFromBlock", description: EVENTS_FROM },
      { name: "fromBlock", description: "The first block" },
      { name: "toBlock", description: 'The last block, or "latest"' },
      { name: "endBlock", description: 'The last block, or "latest"; with --block-range' },
      { name: "blockRange", description: "How many blocks, up to --end-block" },
      { name: "tx", description: "The hash of a single transaction" },
      { name: "rpcUrl", description: "The node to read from, in place of --network" },
      ...OUTPUTS,
      { name: "shard", description: "i/n: only the i-th of n parts of the range" },
      { name: "hardfork", description: "The rules of every block, such as cancun" },
      {
        name: "discovery",
        description:
          "Only trace_filter, debug_traceBlockByNumber, debug_traceTransaction or replay",
      },
      { name: "concurrency", description: "Requests in flight (default: 8)" },
      { name: "rate", description: "Calls a second (default: no limit)" },
      {
        name: "timeout",
        description: "Seconds to wait for an answer from --rpc-url (default: 60)",
      },
      { name: "retries", description: "How often a request is sent again (default: 10)" },
      { name: "cacheDir", description: "Where to keep what was fetched" },
    ],
    flags: [
      { name: "noCache", description: "Neither reads nor writes the cache" },
      { name: "live", description: "Judges each block by what was then live for --adopter" },
    ],
    load: () => import("./commands/backtest"),
  },
  {
    name: ["backtest-merge"],
    description: "Joins the JSON reports of a backtest's shards",
    positionals: [{ name: "files", description: "The report of every shard", arity: "variadic" }],
    options: OUTPUTS,
    load: () => import("./commands/merge"),
  },
  {
    name: ["credible", "live"],
    description: "Lists the assertions that Phylax's State Oracle has for a contract",
    options: [
      { name: "adopter", description: "The address of the protected contract" },
      ORACLE,
      { name: "fromBlock", description: EVENTS_FROM },
      { name: "rpcUrl", description: "The node to read from, in place of --network" },
      { name: "manifest", description: "The credible.toml to compare with" },
    ],
    load: () => import("./commands/live"),
  },
];
