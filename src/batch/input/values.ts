import { getAddress, type ParamType } from "ethers";

import { quote } from "./quote";
import { type Field, WRAPPED_LIST } from "./field";

export type Scalar = bigint | boolean | string;
export type ScalarReader = (type: ParamType, field: Field) => Scalar;

const UNITS: Readonly<Record<string, number>> = { wei: 0, gwei: 9, ether: 18, eth: 18 };
const DECIMAL = /^(\d+(?:_\d+)*)(?:\.(\d+))?(?:e\+?(\d{1,2}))?(?:\s*(wei|gwei|ether|eth))?$/;

/** Reads a value of any ABI type. A tuple is a list, or has its components' names as keys. */
export function readValue(
  type: ParamType,
  field: Field,
  scalar: ScalarReader = readScalar,
): unknown {
  if (type.isTuple()) return readValues(type.components, field, scalar);
  if (!type.isArray()) return scalar(type, field);
  const items = field.list();
  if (type.arrayLength !== -1 && items.length !== type.arrayLength) {
    refuseWrapped(field, type.arrayLength);
    field.fail(`${type.format()} takes ${type.arrayLength} values, but ${items.length} are given.`);
  }
  return items.map((item) => readValue(type.arrayChildren, item, scalar));
}

export function readValues(
  types: readonly ParamType[],
  field: Field,
  scalar: ScalarReader = readScalar,
): unknown[] {
  const names = types.map(({ name }) => name);
  if (
    field.content.kind === "map" &&
    names.every(Boolean) &&
    new Set(names).size === names.length
  ) {
    field.allow(names);
    return types.map((type) => readValue(type, field.require(type.name), scalar));
  }
  const items = field.list();
  if (items.length !== types.length) {
    refuseWrapped(field, types.length);
    const list = types.map((type) => type.format()).join(",");
    field.fail(`(${list}) takes ${types.length} values, but ${items.length} are given.`);
  }
  return types.map((type, index) => readValue(type, items[index] as Field, scalar));
}

function refuseWrapped(field: Field, length: number): void {
  const [only, second] = field.list();
  if (!second && only?.content.kind === "list" && only.list().length === length) {
    field.fail(WRAPPED_LIST);
  }
}

export function readScalar({ type }: ParamType, field: Field): Scalar {
  if (type === "address") return readAddress(field);
  if (type === "bool") return readBool(field);
  if (type === "string") return readString(field);
  if (type === "bytes") return readHex(field);
  if (type.startsWith("bytes")) return readHex(field, Number(type.slice("bytes".length)));
  return readInteger(field, type);
}

export function readString(field: Field): string {
  const text = field.text();
  if (/\p{Cs}/u.test(text)) field.fail("this holds half of a surrogate pair, which UTF-8 cannot.");
  return text;
}

export function readAddress(field: Field): string {
  const text = field.text("an address").trim();
  if (!/^0x[0-9a-f]{40}$/i.test(text)) {
    field.fail(`${quote(text)} is not an address. Write 0x and 40 hex digits.`);
  }
  try {
    return getAddress(`0x${text.slice(2)}`);
  } catch {
    field.fail(`${text} fails its checksum, so it may be mistyped. Copy it again.`);
  }
}

export function readBool(field: Field): boolean {
  const text = field.text("true or false").trim().toLowerCase();
  if (text !== "true" && text !== "false") field.fail(`${quote(text)} is neither true nor false.`);
  return text === "true";
}

export function readHex(field: Field, size?: number): string {
  const text = field.text("hex").trim().toLowerCase();
  if (!/^0x[0-9a-f]*$/.test(text) || text.length % 2 !== 0) {
    field.fail(`${quote(text)} is not hex. Write 0x and an even number of digits.`);
  }
  const actual = text.length / 2 - 1;
  if (size !== undefined && actual !== size) field.fail(`expected ${size} bytes, not ${actual}.`);
  return text;
}

/** Reads 250, -3, 1_000, 0xff, 2.5e6 or "1.5 ether", exactly. */
export function readInteger(field: Field, type = "uint256"): bigint {
  const text = field.text("a whole number").trim().toLowerCase();
  if (text.length > 200) field.fail(`this is too long for ${type}.`);
  const magnitude = readMagnitude(text.replace(/^-/, ""), field);
  const value = text.startsWith("-") ? -magnitude : magnitude;
  const [min, max] = rangeOf(type);
  if (value < min || value > max) field.fail(`${text} is outside the range of ${type}.`);
  return value;
}

function readMagnitude(text: string, field: Field): bigint {
  if (/^0x[0-9a-f]+$/.test(text)) return BigInt(text);
  const [, whole, fraction = "", exponent = "0", unit = "wei"] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) {
    field.fail(`${quote(text)} is not a number. Write one like 250, 0xfa, 2.5e6 or 1.5 ether.`);
  }
  // "1.000" is a thousand in much of the world.
  if (/^\d+\.\d+$/.test(text)) field.fail(`${text} has a point but no unit, such as "ether".`);
  const digits = BigInt(whole.replaceAll("_", "") + fraction);
  const scaled = digits * 10n ** BigInt(Number(exponent) + (UNITS[unit] ?? 0));
  const divisor = 10n ** BigInt(fraction.length);
  if (scaled % divisor !== 0n) field.fail(`${text} is not a whole number of the smallest unit.`);
  return scaled / divisor;
}

export function rangeOf(type: string): [min: bigint, max: bigint] {
  const bits = BigInt(type.replace(/\D/g, ""));
  const half = 1n << (bits - 1n);
  return type.startsWith("u") ? [0n, 2n * half - 1n] : [-half, half - 1n];
}

/** The last second of the year 9999. Any time since 1978, in milliseconds, is beyond it. */
export const LAST_DATE = 253402300799n;

const TIME =
  /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.0+)?)?) ?(?:Z|UTC|([+-]\d\d)(?::?(\d\d))?)$/;

/** Reads Unix seconds, or an ISO 8601 time with its zone. */
export function readTime(field: Field): bigint {
  const text = field.text("a time").trim().toUpperCase();
  if (!/^\d+[-/]/.test(text)) return readInteger(field);
  const [, day, time, hours = "+00", minutes = "00"] = TIME.exec(text) ?? [];
  const milliseconds = Date.parse(`${day}T${time}${hours}:${minutes}`);
  // Date.parse turns 30 February into a day in March.
  if (!day || !(milliseconds >= 0) || !new Date(day).toJSON().startsWith(day)) {
    field.fail(`${quote(text)} is not a time with a zone. Write one like 2030-01-31T12:00:00Z.`);
  }
  return BigInt(milliseconds / 1000);
}
