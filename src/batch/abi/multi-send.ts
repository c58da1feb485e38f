import { FunctionFragment, getAddress, solidityPacked } from "ethers";

import { toWord } from "../../chain/hex";
import { CredibleError } from "../../errors";
import { type Call, dispatches } from "./calldata";
import type { Field } from "../input/field";
import { MAX_STEPS, TOO_MANY_STEPS } from "../input/limits";
import { readHex } from "../input/values";
import { CALL, type SafeCall } from "./safe";

export const MULTI_SEND = FunctionFragment.from("multiSend(bytes transactions)");

/** Safe's deployments of MultiSendCallOnly by the version that they came with, the usual one first. */
const CALL_ONLY_BY_VERSION: ReadonlyMap<string, readonly string[]> = new Map([
  ["1.4.1", ["0x9641d764fc13c8B624c04430C7356C1C7C8102e2"]],
  ["1.5.0", ["0xA83c336B20401Af773B6219BA5027174338D1836"]],
  [
    "1.3.0",
    ["0x40A2aCCbd92BCA938b02010E17A5b8929b49130D", "0xA1dabEF33b3B82c7814B6D82A79e50F4AC44102B"],
  ],
]);

export const SAFE_VERSIONS = [...CALL_ONLY_BY_VERSION.keys()].sort();

/** In our order of preference. */
export const CALL_ONLY_LIBRARIES = [...CALL_ONLY_BY_VERSION.values()].flat();

export function callOnlyLibrariesOf(version = ""): readonly string[] {
  return CALL_ONLY_BY_VERSION.get(version) ?? [];
}

/** With these come the deployments of MultiSend, which treats calls in the same way. */
export const SAFE_LIBRARIES: readonly string[] = [
  ...CALL_ONLY_LIBRARIES,
  "0x38869bf66a61cF6bDB996A6aE40D5853Fd43B526",
  "0x218543288004CD07832472D464648173c77D7eB7",
  "0xA238CBeb142c10Ef7Ad8442C6D1f9E89e07e7761",
  "0x998739BFdAAdde7C933B942a68053933098f9EDa",
];

/** A library that the chain has: that of the Safe's own version, or else any. */
export async function findCallOnlyLibrary(
  codeAt: (address: string) => Promise<string>,
  version?: string,
): Promise<string | undefined> {
  for (const address of new Set([...callOnlyLibrariesOf(version), ...CALL_ONLY_LIBRARIES])) {
    if ((await codeAt(address)) !== "0x") return address;
  }
  return undefined;
}

/** The library that is named, or else one that is found, once the chain is known to have it. */
export async function requireLibrary(
  chainId: bigint,
  codeAt: (address: string) => Promise<string>,
  named?: string,
  version?: string,
): Promise<string> {
  const to = named ?? (await findCallOnlyLibrary(codeAt, version));
  if (to !== undefined && dispatches(await codeAt(to), MULTI_SEND.selector)) return to;
  throw new CredibleError(
    `Chain ${chainId} has no MultiSendCallOnly at ${to ?? "Safe's addresses"}. ` +
      "A delegatecall to it would succeed and do nothing. Give its address with --multi-send.",
  );
}

/** The warning about a delegatecall to other code than Safe's own. */
export function cautionAboutLibrary(address: string, origin: string): string[] {
  if (SAFE_LIBRARIES.includes(address)) return [];
  return [
    `${origin}: ${address} is not one of Safe's MultiSend libraries. It gets full ` +
      "control of the Safe, and need not run these steps. Verify its code.",
  ];
}

export function encodeMultiSend(calls: readonly Call[]): string {
  const types = ["uint8", "address", "uint256", "uint256", "bytes"];
  const entries = calls.map(({ to, value, data }) =>
    solidityPacked(types, [0, to, value, data.length / 2 - 1, data]).slice(2),
  );
  return wrap(entries.join(""));
}

/** The call around the digits of the entries. On megabytes, the ABI coder takes seconds. */
function wrap(packed: string): string {
  const head = [32, packed.length / 2].map((word) => toWord(BigInt(word)).slice(2)).join("");
  return MULTI_SEND.selector + head + packed.padEnd(Math.ceil(packed.length / 64) * 64, "0");
}

/** The calls of a `multiSend` that is to be a batch. */
export function readMultiSend(field: Field): Call[] {
  const entries = readEntries(field);
  if (entries.length === 0) field.fail("a batch needs at least one step.");
  return entries.map(({ operation, ...call }, index) => {
    if (operation !== CALL) {
      field.fail(`entry ${index + 1} is a delegatecall, which no check can contain.`);
    }
    return call;
  });
}

export function readEntries(field: Field): SafeCall[] {
  const data = readHex(field);
  const start = wrap("").length;
  const packed = data.slice(start, start + 2 * parseInt(data.slice(start - 64, start), 16));
  if (wrap(packed) !== data) field.fail("this is not a call of multiSend(bytes).");
  const calls: SafeCall[] = [];
  let offset = 0;
  const take = (bytes: number): string => {
    if (offset + 2 * bytes > packed.length) field.fail(`entry ${calls.length + 1} is cut short.`);
    return `0x${packed.slice(offset, (offset += 2 * bytes))}`;
  };
  while (offset < packed.length) {
    if (calls.length === MAX_STEPS) field.fail(TOO_MANY_STEPS);
    const [operation, to] = [Number(take(1)), getAddress(take(20))];
    calls.push({ operation, to, value: BigInt(take(32)), data: take(Number(take(32))) });
  }
  return calls;
}
