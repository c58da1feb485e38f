import picomatch from "picomatch";

import { CredibleError, messageOf } from "../errors";
import type { TaskArguments } from "../project/task";
import type { TestOptions } from "./run-tests";

type Text = string | undefined;

/** A file, or `true` for the standard output. */
export type Destination = string | true | undefined;

/** The command line of `credible test`, checked. */
export interface TestArguments {
  readonly files: readonly string[];
  /** Takes a file's path from the project's root, and its absolute path. */
  readonly acceptsPath: (paths: readonly string[]) => boolean;
  /** The flags that were given to choose among the tests. */
  readonly filters: readonly string[];
  readonly options: Omit<TestOptions, "files" | "profile">;
  readonly bail: boolean;
  readonly json: Destination;
  readonly junit: Destination;
}

/** Hardhat 2 has no short flags, and hands this one over among the files. */
const VERBOSITY = /^-v+$/;
/** The verbosity at which forge traces the tests that pass. Our default covers all lower levels. */
const TRACE_ALL = 4;

function patternOf(flag: string, text: Text, flags = ""): RegExp | undefined {
  try {
    return text === undefined ? undefined : new RegExp(text, flags);
  } catch (error) {
    throw new CredibleError(`${flag} takes a regular expression. ${messageOf(error)}.`);
  }
}

/** mocha also takes a pattern between slashes, with flags. */
export function grepOf(flag: string, text: Text): RegExp | undefined {
  const [, source = text, flags = ""] = /^\/(.*)\/([gimy]{0,4})$/.exec(text ?? "") ?? [];
  // With g or y, a pattern would remember where it matched in the test before.
  return patternOf(flag, source, flags.replace(/[gy]/g, ""));
}

function runsOf(text: Text): number | undefined {
  if (text === undefined) return undefined;
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new CredibleError(
    `--fuzz-runs takes a whole number from 1 to 999999999, not ${JSON.stringify(text)}.`,
  );
}

/** As in forge, `*` matches across folders. */
function globOf(flag: string, text: Text): ((path: string) => boolean) | undefined {
  try {
    if (text === undefined) return undefined;
    const matches = picomatch(text, { bash: true, dot: true, strictBrackets: true });
    return (path) => matches(path);
  } catch (error) {
    throw new CredibleError(`${flag} takes a glob, such as "*/Vault*". ${messageOf(error)}.`);
  }
}

function destinationOf(given: TaskArguments[string]): Destination {
  return typeof given === "string" || given === true ? given : undefined;
}

export function readArguments(args: TaskArguments): TestArguments {
  const filters: string[] = [];
  /** A filter has a long name and forge's short one. */
  function filter<Value>(
    name: string,
    short: string,
    read: (flag: string, text: Text) => Value,
  ): Value {
    const flag = `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
    const given = [args[name], args[short]].filter((text) => text !== undefined) as string[];
    if (given.length > 1)
      throw new CredibleError(`--${short} is short for ${flag}. Give only one.`);
    if (given.length > 0) filters.push(flag);
    return read(flag, given[0]);
  }

  const positionals = (args.files ?? []) as string[];
  const verbosity = positionals
    .filter((word) => VERBOSITY.test(word))
    .reduce((sum, word) => sum + word.length - 1, Number(args.verbosity ?? 0));
  const [json, junit] = [destinationOf(args.json), destinationOf(args.junit)];
  if (json === true && junit === true) {
    throw new CredibleError("Only one report can be printed. Give --json or --junit a file.");
  }
  const wanted = filter("matchPath", "mp", globOf);
  const unwanted = filter("noMatchPath", "nmp", globOf);
  return {
    files: positionals.filter((word) => !VERBOSITY.test(word)),
    acceptsPath: (paths) => (!wanted || paths.some(wanted)) && !(unwanted && paths.some(unwanted)),
    filters,
    options: {
      matchTest: filter("matchTest", "mt", patternOf),
      skipTest: filter("noMatchTest", "nmt", patternOf),
      matchContract: filter("matchContract", "mc", patternOf),
      skipContract: filter("noMatchContract", "nmc", patternOf),
      fuzzRuns: runsOf(args.fuzzRuns as Text),
      seed: args.seed as Text,
      traces: args.traces === true || verbosity >= TRACE_ALL,
    },
    bail: args.bail === true,
    json,
    junit,
  };
}
