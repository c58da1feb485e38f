// The Transaction Builder keeps each argument as the text of a form field, in a syntax of its own.
import type { ParamType } from "ethers";

import { isOneNumber, refuseSplit } from "../input/digit-groups";
import { Field } from "../input/field";
import { MAX_DEPTH, TOO_DEEP } from "../input/limits";
import { readInteger, readScalar, readValue, type Scalar } from "../input/values";
import { quote } from "../input/quote";

/** Holds an argument to the limits, before `readSafeValue` parses the lists in its text. */
export function measureSafeValue(type: ParamType, field: Field): void {
  const { content } = field;
  if (content.kind === "list") {
    // Inputs of one name share a value, so the parser's count of it is not enough.
    field.count(content.items.length, "values");
    for (const item of content.items) measureSafeValue(type, item);
  }
  if (content.kind !== "text") return;
  const { text } = content;
  field.count(text.length, "characters");
  if (!type.isArray() && !type.isTuple()) return;

  const json = isJson(type);
  let [values, depth, inString] = [0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const mark = text[at];
    if (json && mark === '"') inString = !inString;
    else if (inString) at += Number(mark === "\\");
    else if (mark === ",") values++;
    else if (mark === "]" || (json && mark === "}")) depth--;
    else if (mark === "[" || (json && mark === "{")) {
      if (++depth > MAX_DEPTH) field.fail(TOO_DEEP);
      values++;
    }
  }
  field.count(values, "values");
}

/** Reads an argument as the builder does, and refuses text that its versions read differently. */
export function readSafeValue(type: ParamType, field: Field): unknown {
  if (!type.isArray() && !type.isTuple()) return readFormField(type, field);
  const json = isJson(type);
  const tree = field.content.kind === "list" ? field : parse(field, json);
  return readValue(type, tree, json ? readJsonItem : readFormField);
}

/** The text of an argument. Only reading it back proves that the builder would agree. */
export function writeSafeValue(value: unknown): string {
  if (!Array.isArray(value)) return String(value);
  return JSON.stringify(value, (_, item: unknown) => (typeof item === "bigint" ? `${item}` : item));
}

function isJson({ type }: ParamType): boolean {
  return /^(string|tuple)/.test(type);
}

function parse(field: Field, json: boolean): Field {
  const text = field.text("a list in brackets").trim();
  if (!json) return Field.of(splitList(text, field), field.place);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    field.fail(`${quote(text)} must be JSON, with addresses, hex and large numbers in quotes.`);
  }
  return Field.of(value, field.place);
}

/** A plain array is not JSON: hex is bare, and integers can be too large for a JSON number. */
function splitList(text: string, field: Field): unknown[] {
  const refuse = (): never => field.fail(`${quote(text)} is not a list in matching brackets.`);
  if (!text.startsWith("[") || !text.endsWith("]")) refuse();
  const inner = text.slice(1, -1);
  if (inner === "") return [];

  const pieces: string[] = [];
  let [start, open] = [0, 0];
  for (const { 0: mark, index } of `${inner},`.matchAll(/[[\],]/g)) {
    if (mark !== ",") open += mark === "[" ? 1 : -1;
    if (open < 0) break;
    if (mark === "," && open === 0) {
      pieces.push(inner.slice(start, index));
      start = index + 1;
    }
  }
  if (open !== 0) refuse();
  // The builder starts an item at its first character, so a last comma alone adds none.
  if (pieces.at(-1) === "") pieces.pop();

  const items = pieces.map((piece) => piece.trim());
  if (items.includes("")) {
    field.fail(
      `the Transaction Builder finds a blank item in ${quote(text)}, and then sends no calldata. ` +
        "Remove the spare space or comma. An empty list is [].",
    );
  }
  for (const [index, right] of pieces.slice(1).entries()) {
    const pair = { left: items[index] as string, gap: ",", right };
    if (isOneNumber(pair)) refuseSplit(pair, field);
  }
  return items.map((item) =>
    item.startsWith("[") ? splitList(item, field) : item.replace(/["']/g, ""),
  );
}

function readFormField(type: ParamType, field: Field): Scalar {
  if (type.type !== "bool") return readStrictly(type, field, (t) => t.replace(/["']/g, "").trim());
  const text = field.text("true or false").trim().toLowerCase();
  return text === "1" || (text !== "0" && readScalar(type, field));
}

function readJsonItem(type: ParamType, field: Field): Scalar {
  const text = field.text(type.type);
  const quoted = field.content.kind === "text" && field.content.quoted;
  if (type.type === "string" && !quoted) field.fail("put this string in quotes.");
  if (type.type !== "bool") return readStrictly(type, field, (digits) => digits);
  const value = readFormField(type, field);
  if (quoted && !value) {
    field.fail(
      `inside a tuple, the Transaction Builder encodes ${quote(text)} in quotes as true. ` +
        "Write false or true without quotes.",
    );
  }
  return value;
}

function readStrictly(type: ParamType, field: Field, tidy: (text: string) => string): Scalar {
  const text = field.text(type.type);
  if (type.type.includes("int")) {
    const digits = tidy(text);
    if (!/^-?(\d+|0x[0-9a-f]+)$/i.test(digits)) {
      field.fail(`the Transaction Builder may misread ${quote(text)}. Write plain digits.`);
    }
    return readInteger(Field.of(digits, field.place), type.type);
  }
  if (type.type === "string") return readScalar(type, field);
  if (text !== text.trim()) {
    field.fail("the Transaction Builder does not trim this. Remove the spaces around it.");
  }
  return readScalar(type, requireSmallX(field));
}

export function requireSmallX(field: Field): Field {
  if (field.content.kind === "text" && field.content.text.startsWith("0X")) {
    field.fail("the Transaction Builder cannot encode hex that starts with 0X. Write 0x.");
  }
  return field;
}
