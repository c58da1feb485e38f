import { withEntry } from "../runtime/cheatcode-state";
import { CheatcodeError } from "../runtime/errors";
import { type CheatCall, type Cheatcode, cheatcode } from "./cheatcode";
import { parse, show, type Value, VALUE_TYPES, type ValueType } from "./values";

/** An environment variable, as the test sees it. */
export function lookUp({ run }: CheatCall, name: string): string | undefined {
  return (
    run.cheats.variables.get(name) ??
    (Object.hasOwn(process.env, name) ? process.env[name] : undefined)
  );
}

/** No message shows a variable's value, which may be a key. */
function read(call: CheatCall, type: ValueType, name: string, delimiter?: string): Value | Value[] {
  const text = lookUp(call, name);
  if (text === undefined) {
    throw new CheatcodeError(`environment variable ${JSON.stringify(name)} not found`);
  }
  const parseItem = (item: string): Value => {
    const value = parse(type, item);
    if (value !== undefined) return value;
    throw new CheatcodeError(`failed parsing $${name} as type \`${type}\``);
  };
  if (delimiter === undefined) return parseItem(text);
  return text === "" ? [] : text.split(delimiter).map((item) => parseItem(item.trim()));
}

/** Like forge's, it also falls back on a value that it cannot parse; unlike forge's, it warns. */
function readOr(
  call: CheatCall,
  fallback: unknown,
  ...what: [ValueType, string, string?]
): unknown {
  if (lookUp(call, what[1]) === undefined) return fallback;
  try {
    return read(call, ...what);
  } catch (error) {
    if (!(error instanceof CheatcodeError)) throw error;
    call.run.warnings.add(`vm.envOr used its default: ${error.message}.`);
    return fallback;
  }
}

function readers([suffix, type]: [string, ValueType]): Cheatcode[] {
  return [
    cheatcode(`env${suffix}(string) returns (${type})`, (call, name: string) =>
      read(call, type, name),
    ),
    cheatcode(
      `env${suffix}(string, string) returns (${type}[])`,
      (call, name: string, delimiter: string) => read(call, type, name, delimiter),
    ),
    cheatcode(`envOr(string, ${type}) returns (${type})`, (call, name: string, fallback: Value) =>
      readOr(call, fallback, type, name),
    ),
    cheatcode(
      `envOr(string, string, ${type}[]) returns (${type}[])`,
      (call, name: string, delimiter: string, fallback: Value[]) =>
        readOr(call, fallback, type, name, delimiter),
    ),
  ];
}

export const TEXT = [
  ...Object.values(VALUE_TYPES)
    .filter((type) => type !== "string")
    .map((type) =>
      cheatcode(`toString(${type}) returns (string)`, (_, value: Value) => show(type, value)),
    ),
  ...Object.entries(VALUE_TYPES).flatMap(readers),
  cheatcode(
    "envExists(string) returns (bool)",
    (call, name: string) => lookUp(call, name) !== undefined,
  ),
  cheatcode("setEnv(string, string)", ({ run: { cheats } }, name: string, value: string) => {
    cheats.variables = withEntry(cheats.variables, name, value);
  }),
];
