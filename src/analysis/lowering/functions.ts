import type { Expression, FunctionDefinition, VariableDeclaration } from "solidity-ast";

import { type Contract, isConcrete } from "../compilation";
import type { Definition, Fn, Value } from "../ir";
import { getOrAdd } from "../memo";
import { Builder, type ContractScope } from "./builder";
import { Constants } from "./constants";
import { Dispatch } from "./dispatch";
import { Statements } from "./statements";
import { isStorageType } from "./types";

export interface LoweredContract {
  /** Those that no entry point reaches are not in the bytecode, and have no operations. */
  readonly functions: readonly Fn[];
  /** What an external call or the deployment can begin with. */
  readonly entries: readonly Fn[];
  readonly referenced: ReadonlySet<Fn>;
}

function constructorOf({ definition }: Contract): FunctionDefinition | undefined {
  return definition.nodes.find(
    (node): node is FunctionDefinition =>
      node.nodeType === "FunctionDefinition" && node.kind === "constructor",
  );
}

function initializedIn({ definition }: Contract): VariableDeclaration[] {
  return definition.nodes
    .filter((node) => node.nodeType === "VariableDeclaration")
    .filter(({ constant, value }) => !constant && value);
}

class ContractLowering implements ContractScope {
  readonly dispatch: Dispatch;
  readonly constants: Constants;
  readonly cells = new Map<string, Value>();
  readonly referenced = new Set<Fn>();
  readonly functions = new Map<Definition, Fn>();
  readonly entries = new Set<Definition>();
  private readonly creation?: Definition;

  constructor(readonly contract: Contract) {
    this.dispatch = new Dispatch(contract);
    this.constants = new Constants(contract.compilation);
    const inherits = this.dispatch.linearization.some(
      (base) => constructorOf(base) ?? initializedIn(base).length > 0,
    );
    this.creation = constructorOf(contract) ?? (inherits ? contract.definition : undefined);
    if (this.creation) this.entries.add(this.creation);
    const definitions = this.dispatch.functions();
    for (const definition of definitions)
      if (/public|external/.test(definition.visibility)) this.entries.add(definition);
    for (const definition of [...this.entries, ...definitions]) this.declare(definition);
  }

  functionOf(definition: Definition, lower?: (builder: Builder) => void): Fn {
    const fn = this.declare(definition);
    if (fn.ops.length > 0) return fn;
    const builder = new Builder(this, fn);
    if (definition.nodeType === "YulFunctionDefinition") lower!(builder);
    else this.lower(builder, definition.nodeType === "FunctionDefinition" ? definition : undefined);
    fn.isLowered = true;
    return fn;
  }

  private declare(definition: Definition): Fn {
    return getOrAdd(this.functions, definition, () => {
      const { contract } = this;
      const isYul = definition.nodeType === "YulFunctionDefinition";
      const written = definition.nodeType === "FunctionDefinition" ? definition : undefined;
      const isConstructor = written ? written.kind === "constructor" : !isYul;
      const fn: Fn = {
        kind: "function",
        contract,
        definition,
        definedIn: written ? contract.compilation.ownerOf(written) : isYul ? undefined : contract,
        name: isConstructor ? "constructor" : definition.name || written!.kind,
        isExternallyCallable: this.entries.has(definition) && !isConstructor,
        isConstructor,
        parameters: [],
        ops: [],
        returns: [],
        mayHalt: false,
        isLowered: false,
      };
      const parameters = (isYul ? definition.parameters : written?.parameters.parameters) ?? [];
      parameters.forEach((parameter, index) => {
        const { name, src } = parameter;
        const isPointer = parameter.nodeType === "VariableDeclaration" && isStorageType(parameter);
        fn.parameters.push({
          kind: "value",
          role: "parameter",
          fn,
          src,
          name,
          index,
          isPointer,
          inputs: [],
        });
      });
      return fn;
    });
  }

  private lower(builder: Builder, definition: FunctionDefinition | undefined): void {
    const statements = new Statements(builder);
    statements.declare(definition?.parameters.parameters ?? [], builder.fn.parameters);
    if (builder.fn.definition === this.creation) this.constructBases(builder, statements);
    if (definition) statements.functionBody(definition);
    builder.finish(definition?.returnParameters.parameters.map(({ id }) => id) ?? []);
  }

  /** What runs before the body of the most derived constructor. */
  private constructBases(builder: Builder, statements: Statements): void {
    const { linearization } = this.dispatch;
    const given = new Map<number | null | undefined, readonly Expression[]>();
    for (const base of linearization) {
      for (const { baseName, arguments: args } of base.definition.baseContracts)
        if (args?.length) given.set(baseName.referencedDeclaration, args);
      for (const { modifierName, arguments: args } of constructorOf(base)?.modifiers ?? [])
        if (args?.length) given.set(modifierName.referencedDeclaration, args);
    }
    const bases = linearization.slice(1);
    for (const base of bases)
      statements.bind(
        constructorOf(base)?.parameters.parameters ?? [],
        given.get(base.definition.id) ?? [],
      );
    for (const variable of linearization.toReversed().flatMap(initializedIn))
      statements.expressions.initialize(variable, variable.value!);
    for (const definition of bases.toReversed().flatMap((base) => constructorOf(base) ?? [])) {
      const args = definition.parameters.parameters.map(({ id }) => builder.variables.get(id)!);
      statements.expressions.calls.direct(definition.src, definition, args);
    }
  }
}

export function lowerContract(contract: Contract): LoweredContract {
  const lowering = new ContractLowering(contract);
  const roots = isConcrete(contract) ? [...lowering.entries] : [];
  const entries = roots.map((definition) => lowering.functionOf(definition));
  return { functions: [...lowering.functions.values()], entries, referenced: lowering.referenced };
}
