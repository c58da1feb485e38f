// pcl turns each constructor argument into text, and reads that as the parameter's type.
import { type ParamType, parseUnits } from "ethers";

import { CredibleError } from "../../errors";
import { show } from "../fields";

const UNITS: Readonly<Record<string, number>> = { wei: 0, gwei: 9, ether: 18 };

function textOf(value: unknown): string {
  if (typeof value === "number")
    return value.toLocaleString("en", { useGrouping: false, maximumFractionDigits: 20 });
  if (["string", "bigint", "boolean"].includes(typeof value)) return String(value);
  throw new CredibleError(
    `${show(value)} is no value for a constructor. Write it as a text in quotes.`,
  );
}

/** The items of "[1, 2]" or "(1, [2, 3])". */
function itemsOf(text: string, [open, close]: string): string[] {
  if (!text.startsWith(open!) || !text.endsWith(close!))
    throw new CredibleError(`${show(text)} must stand between ${open} and ${close}.`);
  const items = [""];
  let depth = 0;
  for (const token of text.slice(1, -1).match(/"[^"]*"|'[^']*'|[^]/g) ?? []) {
    if (token === "[" || token === "(") depth++;
    if (token === "]" || token === ")") depth--;
    if (token === "," && depth === 0) items.push("");
    else items[items.length - 1] += token;
  }
  if (items.at(-1)!.trim() === "") items.pop();
  return items.map((item) => item.trim().replace(/^(["'])(.*)\1$/s, "$2"));
}

function integerOf(text: string): bigint {
  const plain = text.replace(/(?<=[0-9a-f])_(?=[0-9a-f])/gi, "");
  if (/^0x[0-9a-f]+$/i.test(plain)) return BigInt(plain);
  const [, amount, exponent = "0", unit = "wei"] =
    /^([-+]?\d+(?:\.\d+)?)(?:e(\d{1,2}))?\s*(wei|gwei|ether)?$/.exec(plain) ?? [];
  try {
    return parseUnits(amount!.replace("+", ""), Number(exponent) + UNITS[unit]!);
  } catch {
    throw new CredibleError(
      `${show(text)} is no whole number, such as 1000, "1e18" or "1.5 ether".`,
    );
  }
}

export function coerce(type: ParamType, value: unknown): unknown {
  if (type.isArray() || type.isTuple()) {
    const items: unknown[] = Array.isArray(value)
      ? value
      : itemsOf(textOf(value).trim(), type.isArray() ? "[]" : "()");
    // What is too much is left for the encoder to refuse.
    return items.map((item, at) => {
      const part = type.arrayChildren ?? type.components?.[at];
      return part ? coerce(part, item) : item;
    });
  }
  if (type.type === "string") return textOf(value);
  const text = textOf(value).trim();
  if (/^u?int/.test(type.type)) return integerOf(text);
  if (type.type === "bool") return text === "true" ? true : text === "false" ? false : text;
  // TOML reads 0x… without quotes as a number, and has then lost its length.
  if (typeof value !== "string")
    throw new CredibleError(`A value of type ${type.type} must stand in quotes.`);
  return /^0x/.test(text) ? text : `0x${text}`;
}
