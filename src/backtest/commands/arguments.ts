import { CredibleError, messageOf } from "../../errors";
import type { TaskArguments } from "../../project/task";
import { ADDRESS } from "../../registration/check-options";
import { checkField, type Field, GAS_LIMIT, LIST } from "../../registration/fields";
import { printable } from "../../report/text";
import type { BacktestOptions, LiveOptions } from "../types";

const NUMBERS = [
  ...["fromBlock", "toBlock", "endBlock", "blockRange", "gasLimit"],
  ...["concurrency", "rate", "timeout", "retries"],
];
const TEXTS = [
  "assertion",
  "property",
  "adopter",
  "fn",
  "tx",
  "rpcUrl",
  "shard",
  "hardfork",
  "discovery",
  "manifest",
];

export function flagOf(key: string): string {
  if (key === "cache") return "--cache-dir";
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Other text stays as it is, for the check of its option to quote. */
export function numberOf(text: unknown): unknown {
  const isNumber = typeof text === "string" && /^(\d+(_\d+)*(\.\d+)?|0x[0-9a-f]+)$/i.test(text);
  return isNumber ? Number(text.replaceAll("_", "")) : text;
}

/** Whole numbers are read as text, since a double would round an amount in wei. */
function constructorArguments(text: string): unknown {
  const stringOrNumber = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g;
  const exact = text.replace(stringOrNumber, (it) => (/^-?\d{16,}$/.test(it) ? `"${it}"` : it));
  try {
    return JSON.parse(exact);
  } catch (error) {
    throw new CredibleError(
      `--args must be a JSON array, such as '["0x…", 100]': ${printable(messageOf(error))}.`,
    );
  }
}

/** A command line cannot hold a contract, and a contract's name is no address. */
export const ADDRESS_FLAG: Field = { ...ADDRESS, expected: "an address (0x and 40 hex digits)" };

function boundContracts(text: string): Record<string, string> {
  const bind = new Map<string, string>();
  for (const pair of text.split(",")) {
    const [, name, address] = /^\s*([\w$]+)\s*=\s*(\S+)\s*$/.exec(pair) ?? [];
    if (name === undefined || bind.has(name))
      throw new CredibleError("--bind must name each contract once, as in asset=0x…,oracle=0x….");
    checkField(`${name} in --bind`, address, ADDRESS_FLAG);
    bind.set(name, address!);
  }
  return Object.fromEntries(bind);
}

function checkAssertion(options: Record<string, unknown>): void {
  const { assertion, property, adopter, args, gasLimit } = options;
  if (property !== undefined) {
    const stray = ["assertion", "args", "fn", "gasLimit"].find((key) => options[key] !== undefined);
    if (stray !== undefined)
      throw new CredibleError(`${flagOf(stray)} does not go with --property. Leave one out.`);
  } else if (options.bind !== undefined) {
    throw new CredibleError("--bind belongs to a property. Name one with --property.");
  } else if (assertion === undefined) {
    const stray = ["adopter", "args", "fn", "gasLimit"].find((key) => options[key] !== undefined);
    if (stray === undefined) return;
    throw new CredibleError(`${flagOf(stray)} belongs to an assertion. Name one with --assertion.`);
  }
  if (adopter === undefined) {
    throw new CredibleError("--adopter is missing. Give the address that the assertion protects.");
  }
  checkField("--adopter", adopter, ADDRESS_FLAG);
  if (args !== undefined) checkField("--args", args, LIST);
  if (gasLimit !== undefined) checkField("--gas-limit", gasLimit, GAS_LIMIT);
}

function withLive(
  { adopter, ...options }: Record<string, unknown>,
  args: TaskArguments,
): BacktestOptions {
  const stray = ["assertion", "property", "bind", "args", "fn", "gasLimit"].find(
    (key) => options[key] !== undefined,
  );
  if (stray !== undefined)
    throw new CredibleError(
      `--live takes its assertions from the oracle, so leave ${flagOf(stray)} out.`,
    );
  if (adopter === undefined)
    throw new CredibleError("--live needs --adopter, the protected contract's address.");
  const live = { adopter, oracle: args.oracle, fromBlock: numberOf(args.oracleFromBlock) };
  return { ...options, live: live as LiveOptions };
}

/** The command line as the options of `hre.credible.backtest`. */
export function optionsOf(args: TaskArguments): BacktestOptions {
  const options: Record<string, unknown> = {
    ...Object.fromEntries(NUMBERS.map((key) => [key, numberOf(args[key])])),
    ...Object.fromEntries(TEXTS.map((key) => [key, args[key]])),
    args: typeof args.args === "string" ? constructorArguments(args.args) : args.args,
    bind: typeof args.bind === "string" ? boundContracts(args.bind) : args.bind,
    cache: args.noCache ? false : args.cacheDir,
  };
  if (args.live) return withLive(options, args);
  const stray = ["oracle", "oracleFromBlock"].find((key) => args[key] !== undefined);
  if (stray !== undefined)
    throw new CredibleError(`${flagOf(stray)} belongs to --live. Add that flag.`);
  checkAssertion(options);
  return options;
}
