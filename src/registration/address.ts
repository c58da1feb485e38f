import { Interface, type InterfaceAbi, isAddress } from "ethers";

import type { Address } from "../chain/hex";
import { CredibleError, messageOf } from "../errors";
import { ADDRESS, addressIn } from "./check-options";
import { checkField, isRecord } from "./fields";

/** @param name What to call the value in an error. */
export async function resolveAddress(name: string, value: unknown): Promise<Address> {
  checkField(name, value, ADDRESS);
  if (isRecord(value)) {
    const { getAddress } = value;
    const inner: unknown =
      typeof getAddress === "function" ? await getAddress.call(value) : addressIn(value);
    return resolveAddress(name, inner);
  }
  if (isAddress(value)) return value.toLowerCase();
  throw new CredibleError(
    `${name} ${String(value)} fails its checksum. Look for a typo, or write it in lower case.`,
  );
}

/** The ABI of an ethers or viem contract. */
export function abiOf(contract: unknown): Interface | undefined {
  if (!isRecord(contract)) return undefined;
  const abi = isRecord(contract.interface) ? contract.interface.fragments : contract.abi;
  if (contract.interface instanceof Interface) return contract.interface;
  return Array.isArray(abi) ? new Interface(abi as InterfaceAbi) : undefined;
}

/** An error of ethers without its code and version. */
export function briefly(error: unknown): string {
  return messageOf(error).replace(/, code=.*/s, ")");
}
