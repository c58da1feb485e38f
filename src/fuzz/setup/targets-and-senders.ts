import type { Interface } from "ethers";

import { checksummed } from "../../chain/checksum";
import type { Address } from "../../chain/hex";
import { CredibleError } from "../../errors";
import { abiOf, resolveAddress } from "../../registration/address";
import { type Field, isRecord } from "../../registration/fields";
import type { Catalog } from "../../report/catalog";

/** A sender or a target. */
export interface NamedAccount {
  /** In reports and case files. It is unique among targets and senders. */
  readonly name: string;
  readonly address: Address;
  /** As the set-up gave it; undefined for a contract that the fuzzer has found itself. */
  readonly given: unknown;
  /** The JavaScript that finds it in the set-up's result, such as `senders[1]`. */
  readonly expression: string;
}

export interface Target extends NamedAccount {
  readonly abi: Interface;
  /** Set when a sequence creates it. Its address then is a placeholder. */
  readonly isCreated?: boolean;
}

export function addressLiteral(address: Address): string {
  return `"${checksummed(address)}"`;
}

export function hasMethod({ given }: NamedAccount, method: string): boolean {
  return isRecord(given) && typeof given[method] === "function";
}

/** Adds the name to `taken`, with a number if it is there already. */
export function uniqueName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let count = 2; taken.has(name); count++) name = `${wanted}_${count}`;
  taken.add(name);
  return name;
}

export const ACCOUNT_LIST: Field = {
  expected: "an array, or an object by name, with at least one entry",
  accepts: (value) =>
    typeof value === "object" &&
    value !== null &&
    Object.keys(value).length > 0 &&
    // One contract or signer that was not put in a list.
    !("address" in value || "getAddress" in value || "account" in value),
};

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

interface Entry {
  readonly key?: string;
  readonly given: unknown;
  readonly expression: string;
}

function entriesOf(list: "targets" | "senders", accounts: object): Entry[] {
  if (Array.isArray(accounts))
    return Array.from(accounts, (given: unknown, at) => ({ given, expression: `${list}[${at}]` }));
  return Object.entries(accounts).map(([key, given]: [string, unknown]) => {
    if (IDENTIFIER.test(key)) return { key, given, expression: `${list}.${key}` };
    throw new CredibleError(
      `The set-up's ${list} has the key ${JSON.stringify(key)}. Use a name that a variable could have.`,
    );
  });
}

function functionNames(abi: readonly { type?: string; name?: string }[]): string {
  const names = abi.filter(({ type }) => type === "function").map(({ name }) => name);
  return names.sort().join();
}

/** ethers and viem keep no contract name, so it is found by ABI, which suits a proxy too. */
function contractName(abi: Interface, code: Uint8Array, catalog: Catalog): string {
  const wanted = functionNames(abi.fragments);
  const alike = catalog.contracts.filter(({ artifact }) => functionNames(artifact.abi) === wanted);
  const deployed = catalog.identify(code);
  return (alike.find((each) => each === deployed) ?? alike[0] ?? deployed)?.name ?? "Contract";
}

export async function resolveAccounts(
  setup: { readonly targets: object; readonly senders: object },
  codeOf: (address: Address) => Promise<Uint8Array>,
  catalog: Catalog,
): Promise<{ targets: Target[]; senders: NamedAccount[] }> {
  const taken = new Set<string>();
  const unique = (wanted: string): string => uniqueName(wanted, taken);

  const targets: Target[] = [];
  for (const { key, given, expression } of entriesOf("targets", setup.targets)) {
    const subject = `The set-up's ${expression}`;
    const address = await resolveAddress(subject, given);
    const abi = abiOf(given);
    if (abi === undefined)
      throw new CredibleError(`${subject} has no ABI. Give a contract, or { address, abi }.`);
    const code = await codeOf(address);
    if (code.length === 0) {
      throw new CredibleError(
        `${subject} has no code at ${address}. Deploy it, and let that be mined, before the set-up returns.`,
      );
    }
    const name = unique(key ?? contractName(abi, code, catalog));
    targets.push({ name, address, given, expression, abi });
  }

  const senders: NamedAccount[] = [];
  for (const [at, { key, given, expression }] of entriesOf("senders", setup.senders).entries()) {
    const address = await resolveAddress(`The set-up's ${expression}`, given);
    senders.push({ name: unique(key ?? `sender${at}`), address, given, expression });
  }
  return { targets, senders };
}
