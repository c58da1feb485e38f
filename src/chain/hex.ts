/** Bytes as lower-case text with the 0x prefix. */
export type Hex = string;

/** Twenty bytes in lower case, so that addresses compare and key maps as plain strings. */
export type Address = string;

export const ZERO_ADDRESS: Address = `0x${"0".repeat(40)}`;
export const MAX_UINT256 = (1n << 256n) - 1n;
export const NO_BYTES: Uint8Array = new Uint8Array(0);

export function isHex(value: unknown): value is string {
  return typeof value === "string" && value.length % 2 === 0 && /^0x[0-9a-f]*$/i.test(value);
}

export function toHex(bytes: Uint8Array): Hex {
  return `0x${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("hex")}`;
}

export function toBytes(hex: Hex): Uint8Array {
  return new Uint8Array(Buffer.from(hex.slice(2), "hex"));
}

export function toBigInt(bytes: Uint8Array): bigint {
  return bytes.length === 0 ? 0n : BigInt(toHex(bytes));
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
