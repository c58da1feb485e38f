/** Bytes as lower-case text with the 0x prefix. */
export type Hex = string;

/** Twenty bytes in lower case, so that addresses compare and key maps as plain strings. */
export type Address = string;

export const ZERO_ADDRESS: Address = `0x${"0".repeat(40)}`;
export const MAX_UINT256 = (1n << 256n) - 1n;
export const NO_BYTES: Uint8Array = new Uint8Array(0);

/**
 * Short values are converted here. V8 keeps a short array inside its object, and asking for its
 * `buffer` moves it out, which costs several times as much as a copy.
 */
const scratch = Buffer.alloc(128);
const word = new DataView(scratch.buffer, scratch.byteOffset, 32);
const bytesInScratch = new Uint8Array(scratch.buffer, scratch.byteOffset, scratch.length);
const wordInScratch = new Uint8Array(scratch.buffer, scratch.byteOffset, 32);

export function isHex(value: unknown): value is string {
  return typeof value === "string" && value.length % 2 === 0 && /^0x[0-9a-f]*$/i.test(value);
}

/** In any letter case. */
export function isHexAddress(value: unknown): value is string {
  return isHex(value) && value.length === 42;
}

export function toHex(bytes: Uint8Array): Hex {
  if (bytes.length > scratch.length)
    return `0x${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("hex")}`;
  scratch.set(bytes);
  return `0x${scratch.toString("hex", 0, bytes.length)}`;
}

export function toBytes(hex: Hex): Uint8Array {
  if (hex.length > 2 + 2 * scratch.length) return new Uint8Array(Buffer.from(hex.slice(2), "hex"));
  return bytesInScratch.slice(0, scratch.write(hex.slice(2), "hex"));
}

export function toBigInt(bytes: Uint8Array): bigint {
  if (bytes.length > 32) return BigInt(toHex(bytes));
  if (bytes.length < 32) wordInScratch.fill(0);
  wordInScratch.set(bytes, 32 - bytes.length);
  let value = 0n;
  for (let at = 0; at < 32; at += 8) value = (value << 64n) | word.getBigUint64(at);
  return value;
}

/** A 32-byte word as bytes. */
export function toWordBytes(value: bigint): Uint8Array {
  for (let at = 24, rest = value; at >= 0; at -= 8, rest >>= 64n) word.setBigUint64(at, rest);
  return wordInScratch.slice();
}

/** A JSON-RPC quantity. */
export function toQuantity(value: bigint | number): Hex {
  return `0x${value.toString(16)}`;
}

/** A 32-byte word. */
export function toWord(value: bigint): Hex {
  return `0x${value.toString(16).padStart(64, "0")}`;
}

/** The address in the low 160 bits of a word. */
export function toAddress(value: bigint): Address {
  return `0x${BigInt.asUintN(160, value).toString(16).padStart(40, "0")}`;
}

/** How many 32-byte words hold this many bytes. */
export function words(byteCount: number): bigint {
  return BigInt(Math.ceil(byteCount / 32));
}
