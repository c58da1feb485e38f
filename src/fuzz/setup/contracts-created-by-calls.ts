// Contracts that a sequence creates. Their addresses differ from one sequence to the next, so a step
// holds a placeholder, which stands for "the second Pair of this sequence".
import { id } from "ethers";

import type { Address } from "../../chain/hex";
import type { Catalog, KnownContract } from "../../report/catalog";
import { mapLeaves, type Value } from "../abi-value";
import type { Call } from "../step";
import { type Action, actionsWithWeights } from "./target-functions";
import { addressLiteral, type Target } from "./targets-and-senders";

export interface CreatedTarget extends Target {
  readonly contract: KnownContract;
  readonly actions: readonly Action[];
}

/** The real addresses in one sequence, by placeholder. */
export type CreatedAddresses = ReadonlyMap<Address, Address>;

/** Further contracts of one kind can be arguments, but are not called. */
const MOST_OF_A_KIND = 8;

/** Gives each created contract its name, such as `Pair#2`, its placeholder and its functions. */
export class CreatedContracts {
  private readonly byPlaceholder = new Map<Address, CreatedTarget>();

  constructor(
    private readonly catalog: Catalog,
    private readonly hints: Readonly<Record<string, unknown>>,
  ) {}

  /** The kinds of contract that any sequence has created. */
  get contracts(): KnownContract[] {
    return Array.from(this.byPlaceholder.values(), ({ contract }) => contract);
  }

  at(placeholder: Address): CreatedTarget | undefined {
    return this.byPlaceholder.get(placeholder);
  }

  /** The first of a kind that the sequence has not created yet. */
  next(contract: KnownContract, created: CreatedAddresses): CreatedTarget | undefined {
    for (let ordinal = 1; ordinal <= MOST_OF_A_KIND; ordinal++) {
      const target = this.target(contract, ordinal);
      if (!created.has(target.address)) return target;
    }
    return undefined;
  }

  named(name: unknown): CreatedTarget | undefined {
    const [, kind, ordinal] = (typeof name === "string" && /^(.+)#([1-9])$/.exec(name)) || [];
    const contract = kind && this.catalog.contracts.find((each) => this.kindOf(each) === kind);
    return contract ? this.target(contract, Number(ordinal)) : undefined;
  }

  private kindOf({ name, fullName }: KnownContract): string {
    return this.catalog.contracts.filter((each) => each.name === name).length > 1 ? fullName : name;
  }

  private target(contract: KnownContract, ordinal: number): CreatedTarget {
    const name = `${this.kindOf(contract)}#${ordinal}`;
    const address = id(name).slice(0, 42);
    let target = this.byPlaceholder.get(address);
    if (target === undefined) {
      const actions: Action[] = [];
      const account = { name, address, given: undefined, expression: "" };
      target = { ...account, abi: contract.abi, isCreated: true, contract, actions };
      actions.push(...actionsWithWeights(target, this.hints));
      this.byPlaceholder.set(address, target);
    }
    return target;
  }
}

export function replaceAddresses(
  { inputs }: Action,
  args: readonly Value[],
  replacements: ReadonlyMap<Address, Address>,
): readonly Value[] {
  if (replacements.size === 0) return args;
  return mapLeaves(inputs, args, (leaf, { baseType }) =>
    baseType === "address" ? (replacements.get(leaf as Address) ?? leaf) : leaf,
  );
}

/** The call with real addresses in place of the placeholders that the sequence has. */
export function withRealAddresses(call: Call, created: CreatedAddresses): Call {
  if (created.size === 0) return call;
  const { action } = call;
  const address = created.get(action.target.address);
  const target = address && { ...action.target, address, expression: addressLiteral(address) };
  const args = replaceAddresses(action, call.args, created);
  return { ...call, args, action: target ? { ...action, target } : action };
}
