import { didYouMean, type SourceText } from "../../../project/syntax";
import type { Contract, Fold, Program, Variable } from "../program";
import type { Declaration, Specification, TypeSyntax } from "../syntax/tree";
import { elementaryType, type Type } from "../values";
import { BUILT_IN_NAMES } from "./conditions";
import { FormulaCompiler } from "./formulas";
import { refuse, type Scope } from "./scope";

const MOST_FREE_VARIABLES = 6;

export const COMMON_TYPES = ["address", "bool", "string", "bytes", "bytes32", "uint", "uint256"];

/** What the project and the options say of the names in a specification. */
export interface Declared {
  readonly contracts: readonly Contract[];
  readonly types: Scope["types"];
}

/** The declarations whose type is a contract's name, with that name. */
export function contractVariables({ declarations }: Specification): [Declaration, string][] {
  return declarations.flatMap((declaration): [Declaration, string][] => {
    const { type } = declaration;
    const isContract =
      type.kind === "named" &&
      !type.member &&
      !/^(address|bool|string|(u?int|bytes)\d*)$/.test(type.name.text);
    return isContract ? [[declaration, type.name.text]] : [];
  });
}

function checkType(scope: Pick<Scope, "source" | "types">, syntax: TypeSyntax): Type {
  if (syntax.kind === "array")
    return { kind: "array", item: checkType(scope, syntax.item), length: syntax.length };
  if (syntax.kind === "tuple") {
    const fields = syntax.fields.map((field) => ({ name: "", type: checkType(scope, field) }));
    return { kind: "tuple", fields };
  }
  const name = syntax.member ? `${syntax.name.text}.${syntax.member.text}` : syntax.name.text;
  const type = elementaryType(name) ?? scope.types.get(name);
  if (type) return type;
  const remedy =
    didYouMean(name, [...COMMON_TYPES, ...scope.types.keys()]) ||
    (syntax.member ? " A struct must appear in the ABI of a contract of the project." : "");
  return refuse(scope, syntax, `there is no type ${name}.${remedy}`);
}

/** Checks a specification against the ABIs, or throws a `SourceError`. */
export function compile(
  source: SourceText,
  specification: Specification,
  { contracts, types }: Declared,
): Program {
  const names = new Map<string, Variable | Contract>();
  const free: Variable[] = [];
  for (const { name, type } of specification.declarations) {
    if (names.has(name.text) || BUILT_IN_NAMES.includes(name.text))
      refuse({ source }, name, `the name ${name.text} is taken. Choose another.`);
    const contract = contracts.find((each) => each.name === name.text);
    if (!contract) free.push({ name: name.text, type: checkType({ source, types }, type) });
    if (free.length > MOST_FREE_VARIABLES)
      refuse({ source }, name, `there may be at most ${MOST_FREE_VARIABLES} free variables.`);
    names.set(name.text, contract ?? free.at(-1)!);
  }

  const folds: Fold[] = [];
  const compiler = new FormulaCompiler({ source, names, types, old: false, folds }, free);
  const formula = compiler.compile(specification);
  const { atoms, subformulas, warnings } = compiler;
  const variables = free.filter((variable) => atoms.some((atom) => atom.variables.has(variable)));
  const { kind } = specification.rule;
  return { source, kind, contracts, variables, atoms, folds, formula, subformulas, warnings };
}
