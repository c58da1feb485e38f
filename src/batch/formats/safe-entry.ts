import type { FunctionFragment, ParamType } from "ethers";

import { CredibleError } from "../../errors";
import type { JsonObject, Step } from "../steps/batch";
import { decodeCall, encodeCall } from "../abi/calldata";
import { checkFunctionOf } from "../checks/check";
import { functionFinder } from "../decoding/known-functions";
import { childPath, Field, TooLarge } from "../input/field";
import { toFragment } from "../input/signature";
import { readAddress, readHex, readInteger } from "../input/values";
import type { PlacedCall } from "./labels";
import { measureSafeValue, readSafeValue, requireSmallX, writeSafeValue } from "./safe-values";

export const ENTRY_KEYS = [
  "to",
  "value",
  "data",
  "contractMethod",
  "contractInputsValues",
  "operation",
];
const findCommon = functionFinder();
const NO_METHOD = { contractMethod: null, contractInputsValues: null };

/** Holds an entry's method and arguments to the limits, which is quick where encoding them is not. */
export function measureEntry(entry: Field, json: unknown): void {
  // Beside `data`, a method that cannot be read is only a wrong label.
  const read = (): FunctionFragment | undefined => readMethod(entry, json);
  const method = entry.filled("data") ? unlessRefused(read) : read();
  for (const [input, field] of method ? argumentsOf(entry, method) : []) {
    measureSafeValue(input, field);
  }
}

/** Reads one of `transactions`. `json` is the same entry as `JSON.parse` gives it. */
export function readEntry(entry: Field, json: JsonObject, warnings: string[]): PlacedCall {
  for (const key of entry.keys().filter((key) => !ENTRY_KEYS.includes(key))) {
    warnings.push(`${entry.require(key).origin}: the Transaction Builder ignores this key.`);
  }
  const operation = entry.filled("operation");
  if (operation && readInteger(operation) !== 0n) {
    operation.fail("the Transaction Builder ignores this and makes a plain call. Remove it.");
  }
  const amount = requireQuoted(entry.require("value"));
  if (!/^(\d+|0x[0-9a-f]+)$/i.test(amount.text())) amount.fail("write this in wei, as digits.");
  const call = {
    origin: entry.origin,
    to: readAddress(requireSmallX(entry.require("to"))),
    value: readInteger(amount),
  };

  const inputs = entry.filled("contractInputsValues");
  const inputFields = inputs?.keys().map((key) => inputs.require(key)) ?? [];
  const unquoted = inputFields.filter(
    ({ content }) => content.kind === "list" || (content.kind === "text" && !content.quoted),
  );
  for (const field of inputFields) requireQuoted(field);

  // With the entry's own method gone, its other keys can still be written back.
  const unlabelled = (data: string): JsonObject => ({ ...json, data, ...NO_METHOD });
  const raw = entry.filled("data");
  if (!raw) {
    for (const { origin } of unquoted) {
      warnings.push(
        `${origin}: the Transaction Builder reads only a string here, and may send no ` +
          "calldata. Import an export of this file, not the file itself.",
      );
    }
    const method = encodeMethod(entry, json);
    const data = method?.data ?? "0x";
    return { ...call, ...method, data, safeEntry: unquoted.length > 0 ? unlabelled(data) : json };
  }

  const data = readHex(raw);
  const method = tryEncodeMethod(entry, json);
  if (method?.data === data || !namedMethod(entry))
    return { ...call, ...method, data, safeEntry: json };
  warnings.push(`${raw.origin}: this is what runs, and "contractMethod" describes something else.`);
  return { ...call, data, safeEntry: unlabelled(data) };
}

/**
 * The builder shows a method only where `data` is null, so that is the form wherever reading it back
 * gives the same bytes. A call that came with a method of its own stays as its author wrote it.
 */
export function writeEntry({ to, value, data, check, fragment, safeEntry }: Step): unknown {
  if (safeEntry?.contractMethod && !check) return safeEntry;
  const bare = safeEntry ?? { to, value: String(value), data, ...NO_METHOD };
  const called = check
    ? checkFunctionOf(data)
    : (fragment ?? (safeEntry ? undefined : findCommon(data)));
  const args = called && decodeCall(called, data);
  if (!called || !args) return bare;

  const { inputs } = JSON.parse(called.format("json")) as { inputs: unknown };
  const labelled = {
    ...bare,
    data: null,
    contractMethod: { inputs, name: called.name, payable: called.payable || value > 0n },
    contractInputsValues: Object.fromEntries(
      called.inputs.map(({ name }, index) => [name || index, writeSafeValue(args[index])]),
    ) as unknown,
  };
  const entry = unlessRefused(() => Field.of(labelled, { source: "", path: "" }));
  return entry && tryEncodeMethod(entry, labelled)?.data === data ? labelled : bare;
}

interface Encoded {
  readonly fragment: FunctionFragment;
  readonly data: string;
}

function namedMethod(entry: Field): Field | undefined {
  const method = entry.filled("contractMethod");
  if (!method?.keys().includes("name")) return undefined;
  const name = method.filled("name")?.text() ?? "";
  return ["", "receive", "fallback"].includes(name) ? undefined : method;
}

function readMethod(entry: Field, json: unknown): FunctionFragment | undefined {
  const method = namedMethod(entry);
  if (!method) return undefined;
  requireFullTypes(method.require("inputs"));
  const { name, inputs } = (json as { contractMethod: Record<string, unknown> }).contractMethod;
  return toFragment(
    { type: "function", name, inputs, stateMutability: "nonpayable" },
    method,
    'this is not a function\'s ABI. Check its name and types; a tuple needs its "components".',
  );
}

/** Builder 1.18 hashes a type as it is spelt, and later ones as Solidity does. */
function requireFullTypes(inputs: Field): void {
  for (const input of inputs.list()) {
    const [type, components] = [input.get("type"), input.filled("components")];
    const alias = type && /^u?int(?=\[|$)/.exec(type.text().trim())?.[0];
    if (alias) {
      type.fail(
        `with "${alias}", Transaction Builder 1.18 calls another selector. Write ${alias}256.`,
      );
    }
    if (components) requireFullTypes(components);
  }
}

function argumentsOf(entry: Field, { inputs }: FunctionFragment): [ParamType, Field][] {
  const given = entry.filled("contractInputsValues");
  const { source, path } = (given ?? entry).place;
  return inputs.map((input, index) => {
    const key = input.name || String(index);
    return [input, given?.filled(key) ?? Field.of("", { source, path: childPath(path, key) })];
  });
}

function encodeMethod(entry: Field, json: unknown): Encoded | undefined {
  const fragment = readMethod(entry, json);
  if (!fragment) return undefined;
  const args = argumentsOf(entry, fragment).map(([input, field]) => readSafeValue(input, field));
  return { fragment, data: encodeCall(fragment, args) };
}

function tryEncodeMethod(entry: Field, json: unknown): Encoded | undefined {
  return unlessRefused(() => encodeMethod(entry, json));
}

function unlessRefused<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof CredibleError && !(error instanceof TooLarge)) return undefined;
    throw error;
  }
}

function requireQuoted(field: Field): Field {
  const { content } = field;
  if (content.kind === "text" && !content.quoted && /^[-\d]/.test(content.text)) {
    field.fail("the Transaction Builder rejects a JSON number here. Put it in quotes.");
  }
  return field;
}
