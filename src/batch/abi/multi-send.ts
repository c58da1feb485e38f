import { FunctionFragment, getAddress, solidityPacked } from "ethers";

import { toWord } from "../../chain/hex";
import type { Call } from "./calldata";
import type { Field } from "../input/field";
import { MAX_STEPS, TOO_MANY_STEPS } from "../input/limits";
import { readHex } from "../input/values";

export const MULTI_SEND = FunctionFragment.from("multiSend(bytes transactions)");

/** Safe's deployments of MultiSendCallOnly, in our order of preference: 1.4.1, 1.5.0, 1.3.0. */
export const CALL_ONLY_LIBRARIES = [
  "0x9641d764fc13c8B624c04430C7356C1C7C8102e2",
  "0xA83c336B20401Af773B6219BA5027174338D1836",
  "0x40A2aCCbd92BCA938b02010E17A5b8929b49130D",
  "0xA1dabEF33b3B82c7814B6D82A79e50F4AC44102B",
] as const;

/** With these come the deployments of MultiSend, which treats calls in the same way. */
export const SAFE_LIBRARIES: readonly string[] = [
  ...CALL_ONLY_LIBRARIES,
  "0x38869bf66a61cF6bDB996A6aE40D5853Fd43B526",
  "0x218543288004CD07832472D464648173c77D7eB7",
  "0xA238CBeb142c10Ef7Ad8442C6D1f9E89e07e7761",
  "0x998739BFdAAdde7C933B942a68053933098f9EDa",
];

export async function findCallOnlyLibrary(
  codeAt: (address: string) => Promise<string>,
): Promise<string | undefined> {
  for (const address of CALL_ONLY_LIBRARIES) if ((await codeAt(address)) !== "0x") return address;
  return undefined;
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

export function readMultiSend(field: Field): Call[] {
  const data = readHex(field);
  const start = wrap("").length;
  const packed = data.slice(start, start + 2 * parseInt(data.slice(start - 64, start), 16));
  if (wrap(packed) !== data) field.fail("this is not a call of multiSend(bytes).");
  const calls: Call[] = [];
  let offset = 0;
  const take = (bytes: number): string => {
    if (offset + 2 * bytes > packed.length) field.fail(`entry ${calls.length + 1} is cut short.`);
    return `0x${packed.slice(offset, (offset += 2 * bytes))}`;
  };
  while (offset < packed.length) {
    if (calls.length === MAX_STEPS) field.fail(TOO_MANY_STEPS);
    if (take(1) !== "0x00") {
      field.fail(`entry ${calls.length + 1} is a delegatecall, which no check can contain.`);
    }
    calls.push({ to: take(20), value: BigInt(take(32)), data: take(Number(take(32))) });
  }
  if (calls.length === 0) field.fail("a batch needs at least one step.");
  return calls.map((call) => ({ ...call, to: getAddress(call.to) }));
}
