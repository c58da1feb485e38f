import { getCreate2Address, keccak256, ZeroHash } from "ethers";

import compiled from "../contracts/compiled.json";
import type { Field } from "../input/field";
import { readAddress } from "../input/values";
import { quote } from "../input/quote";

/** The deterministic deployment proxy, which has this address on most chains. */
export const CREATE2_FACTORY = "0x4e59b44847b379578588920cA78FbF26c0B4956C";
export const SALT = ZeroHash;

export const CREDIBLE_ASSERTIONS = getCreate2Address(
  CREATE2_FACTORY,
  SALT,
  keccak256(compiled.Assertions.bytecode),
);
export const BLOSSOM_ASSERTIONS = "0xA55e4707A94Ce4Aa647517ed9aD4084e4E5D1f3F";

const NAMED = new Map([
  ["credible", CREDIBLE_ASSERTIONS],
  ["blossom", BLOSSOM_ASSERTIONS],
]);

/** The functions of our contract that BlossomLabs' v1.0 does not have. */
const NOT_IN_V1 = new RegExp(
  "CallInt|^assert(Ne|Lt|Le)CallArrayLength$|" +
    "^assertNe(CallUintN|CallBytes32N|CallStringN|CallBytes|Balance|Block.+)$",
);

export function readDeployment(field: Field): string {
  const text = field.text().trim().toLowerCase();
  if (text.startsWith("0x")) return readAddress(field);
  return NAMED.get(text) ?? field.fail(`${quote(text)} is not credible, blossom or an address.`);
}

export function isKnownDeployment(address: string): boolean {
  return address === CREDIBLE_ASSERTIONS || address === BLOSSOM_ASSERTIONS;
}

export function nameOfDeployment(address: string): string {
  if (address === CREDIBLE_ASSERTIONS) return "hardhat-credible's Assertions";
  return address === BLOSSOM_ASSERTIONS ? "BlossomLabs' Assertions v1.0" : "a custom Assertions";
}

/** Why a deployment is known to lack a function. For a custom address, only its code can tell. */
export function whyLacking(address: string, functionName: string): string | undefined {
  if (address !== BLOSSOM_ASSERTIONS || !NOT_IN_V1.test(functionName)) return undefined;
  const signed = functionName.includes("CallInt") ? ", and would misread a negative number" : "";
  return (
    `${nameOfDeployment(address)} has no ${functionName}${signed}. ` +
    'Use another comparison, or "assertions: credible".'
  );
}
