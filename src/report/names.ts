import { getAddress, type Interface, type ParamType } from "ethers";

import { type Address, type Hex, MAX_UINT256 } from "../chain/hex";
import type { Judgement } from "../engine/judge";
import type { Project } from "../project/project";
import { type Catalog, catalogOf } from "./catalog";
import { type Contracts, contractsIn } from "./contracts";

const ITEMS_SHOWN = 8;
const CHARACTERS_SHOWN = 100;

export function shortAddress(address: Address): string {
  const checksummed = getAddress(address);
  return `${checksummed.slice(0, 6)}…${checksummed.slice(-4)}`;
}

/** Whole up to a word; beyond that, the start and the length. */
export function shortHex(hex: Hex): string {
  return hex.length <= 66 ? hex : `${hex.slice(0, 18)}…(${hex.length / 2 - 1} bytes)`;
}

/** An unlimited allowance would fill a line. */
export function shortNumber(value: bigint): string {
  return value === MAX_UINT256 ? "2^256-1" : String(value);
}

/** What to call the accounts and values of one transaction. */
export class Names {
  /** The accounts that have a name, each a different one. */
  readonly accounts = new Map<Address, string>();
  private readonly adopterAbis = new Map<Address, Interface>();

  private constructor(
    readonly catalog: Catalog,
    readonly contracts: Contracts,
    { trace, runs }: Judgement,
  ) {
    for (const { registration } of runs) {
      if (registration.adopterAbi)
        this.adopterAbis.set(registration.adopter, registration.adopterAbi);
    }
    const taken = new Map<string, number>();
    this.accounts.set(trace.transaction.from, "sender");
    // A proxy goes by its implementation's name, so the implementation needs another.
    const frames = [...trace.calls, ...trace.failedCalls].map(({ frame }) => frame);
    const onlyCode = new Set(
      frames
        .filter((frame) => frame.codeAddress !== frame.target)
        .map((frame) => frame.codeAddress),
    );
    for (const { target } of frames) onlyCode.delete(target);
    const inUse = new Set(
      [...contracts]
        .filter(([address]) => !onlyCode.has(address))
        .map(([, [contract]]) => contract),
    );
    for (const [address, [contract]] of contracts) {
      const name = contract!.name + (onlyCode.has(address) && inUse.has(contract) ? " (code)" : "");
      const count = (taken.get(name) ?? 0) + 1;
      taken.set(name, count);
      this.accounts.set(address, count === 1 ? name : `${name}#${count}`);
    }
  }

  static async of(judgement: Judgement, project: Project): Promise<Names> {
    const catalog = await catalogOf(project);
    return new Names(catalog, await contractsIn(judgement.executed.index, catalog), judgement);
  }

  account(address: Address): string {
    return this.accounts.get(address) ?? shortAddress(address);
  }

  /** With the whole address. */
  fullAccount(address: Address): string {
    return [this.accounts.get(address), getAddress(address)].filter(Boolean).join(" ");
  }

  abisAt(address: Address): (Interface | undefined)[] {
    const known = this.contracts.get(address) ?? [];
    return [this.adopterAbis.get(address), ...known.map(({ abi }) => abi)];
  }

  /** Decoded values as they would stand between the brackets of a call. */
  values(types: readonly ParamType[], values: readonly unknown[]): string {
    return types
      .map((type, at) => (type.name ? `${type.name}: ` : "") + this.value(type, values[at]))
      .join(", ");
  }

  private value(type: ParamType, value: unknown): string {
    // Of an indexed string, array or struct, a log holds only the hash.
    if (typeof value === "object" && value !== null && !Array.isArray(value))
      return `hash ${(value as { hash: Hex }).hash}`;
    if (type.isTuple()) return `{${this.values(type.components, value as unknown[])}}`;
    if (type.isArray()) {
      const items = [...(value as unknown[])];
      const shown = items.slice(0, ITEMS_SHOWN).map((item) => this.value(type.arrayChildren, item));
      if (items.length > ITEMS_SHOWN) shown.push(`…${items.length - ITEMS_SHOWN} more`);
      return `[${shown.join(", ")}]`;
    }
    const text = String(value);
    if (type.type === "address") return this.account(text.toLowerCase());
    if (type.type === "string")
      return JSON.stringify(
        text.length > CHARACTERS_SHOWN ? `${text.slice(0, CHARACTERS_SHOWN)}…` : text,
      );
    return typeof value === "bigint" ? shortNumber(value) : shortHex(text);
  }
}
