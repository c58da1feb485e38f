import { id } from "ethers";

/** The Transaction Builder's checksum of a parsed file. It covers neither itself nor the name. */
export function safeChecksum(file: { readonly meta: object }): string {
  const meta = Object.entries(file.meta).filter(([key]) => key !== "checksum");
  return id(serialise({ ...file, meta: { ...Object.fromEntries(meta), name: null } }));
}

function serialise(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(serialise).join(",")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const keys = Object.keys(value).sort();
  const values = keys.map((key) => `${serialise((value as Record<string, unknown>)[key])},`);
  return `{${JSON.stringify(keys)}${values.join("")}}`;
}
