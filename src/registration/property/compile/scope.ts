import type { Interface } from "ethers";

import type { Address } from "../../../chain/hex";
import { didYouMean, SourceError, type SourceText } from "../../../project/syntax";
import { functionsOf } from "../../../report/decode";
import { ContractFunction } from "../contract-function";
import type { Contract, Fold, Target, Variable } from "../program";
import type { Name, Span, TargetSyntax } from "../syntax/tree";
import type { Type } from "../values";

/** What a condition can name at one place of a specification. */
export interface Scope {
  readonly source: SourceText;
  readonly names: ReadonlyMap<string, Variable | Contract>;
  /** The project's structs and enums that the text may name, as `Contract.Name`. */
  readonly types: ReadonlyMap<string, Type>;
  /** Whether the state is the one before the transaction. */
  readonly old: boolean;
  /** The function whose result `ret` is. */
  readonly returning?: ContractFunction;
  /** Collects the folds of the whole specification. */
  readonly folds: Fold[];
}

export function refuse({ source }: Pick<Scope, "source">, at: Span, reason: string): never {
  throw new SourceError(source, at.start, reason);
}

export function withVariables(scope: Scope, variables: readonly Variable[]): Scope {
  const added = variables.map((variable) => [variable.name, variable] as const);
  return { ...scope, names: new Map([...scope.names, ...added]) };
}

export function contractOf(name: string, abi: Interface, address?: Address): Contract {
  const functions = functionsOf(abi).map((fragment) => new ContractFunction(fragment));
  return { name, address, abi, functions: new Map(functions.map((fn) => [fn.selector, fn])) };
}

export function signatures(functions: readonly ContractFunction[]): string {
  return functions.map(({ fragment }) => fragment.format()).join(", ");
}

/** The overloads of a name; at least one. */
export function overloadsOf(scope: Scope, contract: Contract, name: Name): ContractFunction[] {
  const all = [...contract.functions.values()];
  const overloads = all.filter(({ fragment }) => fragment.name === name.text);
  if (overloads.length > 0) return overloads;
  const guess = didYouMean(
    name.text,
    all.map(({ fragment }) => fragment.name),
  );
  const remedy = guess || " Only what is public or external can be named.";
  return refuse(scope, name, `the ABI of ${contract.name} has no ${name.text}.${remedy}`);
}

function contractNamed(scope: Scope, name: Name): Contract {
  const found = scope.names.get(name.text);
  if (found && "functions" in found) return found;
  const guess = didYouMean(name.text, scope.names.keys()) || ' Declare it under "vars:".';
  return refuse(scope, name, `${name.text} is no contract variable.${guess}`);
}

export function checkTarget(scope: Scope, syntax: TargetSyntax): Target {
  const contract = syntax.contract && contractNamed(scope, syntax.contract);
  if (contract === undefined || syntax.fn === undefined) return { contract, parameters: [] };
  const { fn: name, parameters: names } = syntax;
  const overloads = overloadsOf(scope, contract, name);
  const [fn, ...others] = overloads.filter(
    ({ inputs }) => !names || inputs.length === names.length,
  );
  if (fn === undefined || others.length > 0) {
    const problem =
      fn && names
        ? `several overloads take that many arguments. Give ${contract.name} an ABI with only one of`
        : `name every argument of ${overloads.length > 1 ? "one of " : ""}the function`;
    refuse(scope, name, `${problem}: ${signatures(overloads)}.`);
  }
  const parameters = (names ?? []).map(({ text, ...span }, at) => {
    if (text !== "_" && names!.findIndex((other) => other.text === text) < at)
      refuse(scope, span, `two arguments are named ${text}. Rename one, and compare them with =.`);
    return { name: text, type: fn.inputs[at]! };
  });
  return { contract, fn, parameters };
}
