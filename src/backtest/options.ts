import { HARDFORKS } from "../chain/rules";
import { CredibleError } from "../errors";
import type { CredibleConfig } from "../project/config";
import type { RegisterOptions } from "../project/options";
import { checkOptions, hasEvery } from "../registration/check-options";
import { checkField, type Field, isRecord, LIST, oneOf, TEXT } from "../registration/fields";
import { type BacktestOptions, type BacktestSettings, DISCOVERY_METHODS } from "./types";

/** What a setting is called in an error: its key, or its flag on the command line. */
export type Naming = (key: string) => string;

export interface Request {
  readonly settings: BacktestSettings;
  readonly assertions: readonly RegisterOptions[];
}

function whole(least: number, most = Number.MAX_SAFE_INTEGER): Field {
  return {
    expected: `a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : " up"}`,
    accepts: (value) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most,
  };
}

function blocks(least: number): Field {
  const { expected, accepts } = whole(least);
  return {
    expected,
    accepts: (value) => accepts(typeof value === "bigint" ? Number(value) : value),
  };
}

function positive(most: number): Field {
  return {
    expected: `a number from 0.01 to ${most}`,
    accepts: (value) => typeof value === "number" && value >= 0.01 && value <= most,
  };
}

const LAST_BLOCK: Field = {
  expected: 'a block number or "latest"',
  accepts: (value) => value === "latest" || blocks(0).accepts(value),
};

/** The index, from 1, and the count. */
export function shardOf(text: unknown): { index: number; count: number } | undefined {
  const match = typeof text === "string" ? /^(\d{1,4})\/(\d{1,4})$/.exec(text) : null;
  const [index, count] = [Number(match?.[1]), Number(match?.[2])];
  return index >= 1 && index <= count ? { index, count } : undefined;
}

const FIELDS: Readonly<Record<Exclude<keyof BacktestSettings, "rpcUrl">, Field>> = {
  fromBlock: blocks(0),
  toBlock: LAST_BLOCK,
  endBlock: LAST_BLOCK,
  blockRange: blocks(1),
  tx: {
    expected: "a transaction's hash (0x and 64 hex digits)",
    accepts: (value) => typeof value === "string" && /^0x[0-9a-f]{64}$/i.test(value),
  },
  shard: { expected: "i/n with i from 1 to n, such as 2/4", accepts: (value) => !!shardOf(value) },
  manifest: TEXT,
  live: { expected: "{ adopter, oracle, fromBlock }", accepts: isRecord },
  hardfork: oneOf(HARDFORKS),
  discovery: oneOf(DISCOVERY_METHODS),
  concurrency: whole(1, 256),
  rate: positive(1_000_000),
  timeout: positive(3600),
  retries: whole(0, 100),
  cache: { expected: "a folder or false", accepts: (value) => !value || TEXT.accepts(value) },
  signal: { expected: "an AbortSignal", accepts: (value) => value instanceof AbortSignal },
};

const FORMS = ["fromBlock,toBlock", "endBlock,blockRange", "tx"];

function checkRange(settings: BacktestSettings, name: Naming): void {
  const given = (["fromBlock", "toBlock", "endBlock", "blockRange", "tx"] as const).filter(
    (key) => settings[key] !== undefined,
  );
  if (!FORMS.includes(given.join())) {
    const forms = FORMS.map((form) => form.split(",").map(name).join(" with "));
    const found = given.length > 0 ? `, not ${given.map(name).join(" with ")}` : "";
    throw new CredibleError(`Say what to replay by one of: ${forms.join("; ")}${found}.`);
  }
  const { shard, tx, toBlock, endBlock } = settings;
  if (shard !== undefined && (tx !== undefined || (toBlock ?? endBlock) === "latest")) {
    throw new CredibleError(
      `${name("shard")} needs a range of block numbers, so that every shard divides the same blocks.`,
    );
  }
}

/** The URL is never shown, since it may hold a key. */
export function checkUrl(url: unknown, name: Naming): void {
  if (typeof url === "string" && /^https?:\/\//i.test(url) && URL.canParse(url)) return;
  throw new CredibleError(`${name("rpcUrl")} must be a URL that begins with http:// or https://.`);
}

/** @param mayBeNone Whether a manifest or the oracle gives assertions too. */
function assertionsOf(rest: Record<string, unknown>, mayBeNone: boolean): RegisterOptions[] {
  const { assertions, ...single } = rest;
  const keys = Object.keys(single);
  if (keys.length > 0 && (assertions !== undefined || single.adopter === undefined)) {
    throw new CredibleError(
      `The backtest's options have ${keys.join(", ")}, which is no setting. Give one assertion ` +
        `with its adopter, or a list under assertions. The settings are rpcUrl, ${Object.keys(FIELDS).join(", ")}.`,
    );
  }
  const list = keys.length > 0 ? [single] : (assertions ?? []);
  checkField("assertions", list, LIST);
  if ((list as unknown[]).length === 0 && !mayBeNone) {
    throw new CredibleError(
      "There is no assertion to backtest. Name one and its adopter, or list some under " +
        "credible.assertions in the Hardhat config.",
    );
  }
  return (list as unknown[]).map((options, at) => {
    checkOptions(keys.length > 0 ? "options" : `assertions[${at}]`, options);
    if (!hasEvery(options)) return options;
    throw new CredibleError(
      "A backtest looks for the transactions of known addresses, so it cannot take every. " +
        "Name the assertion and the adopter whose history to replay.",
    );
  });
}

/** Checks all that can be checked without a node, and parts the settings from the assertions. */
export function readOptions(
  options: BacktestOptions,
  config: CredibleConfig,
  name: Naming = (key) => key,
): Request {
  checkField("The backtest's options", options, { expected: "an object", accepts: isRecord });
  const settings: Record<string, unknown> = {};
  const rest: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (key === "rpcUrl") checkUrl(value, name);
    else if (Object.hasOwn(FIELDS, key)) checkField(name(key), value, FIELDS[key as "tx"]);
    (key === "rpcUrl" || Object.hasOwn(FIELDS, key) ? settings : rest)[key] = value;
  }
  checkRange(settings, name);
  const namesAssertions = Object.keys(rest).length > 0 || settings.manifest || settings.live;
  if (!namesAssertions) {
    rest.assertions = config.assertions;
    if (config.manifest !== undefined) settings.manifest = config.manifest;
  }
  return { settings, assertions: assertionsOf(rest, Boolean(settings.manifest ?? settings.live)) };
}
