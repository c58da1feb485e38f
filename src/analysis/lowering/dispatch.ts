// Finds the code that a name stands for in one contract, by the order of its bases.
import type { FunctionDefinition, ModifierDefinition } from "solidity-ast";

import type { Contract } from "../compilation";
import { getOrAdd } from "../memo";
import { typeIdOf } from "./types";

type Overridable = FunctionDefinition | ModifierDefinition;

/** Equal for a function and those that override it. */
function overrideKey(node: Overridable): string {
  if (node.nodeType === "ModifierDefinition") return node.name;
  if (node.kind !== "function") return `${node.kind}()`;
  const types = node.parameters.parameters.map(typeIdOf).join();
  return `${node.name}(${types.replaceAll("_calldata_ptr", "_memory_ptr")})`;
}

export class Dispatch {
  readonly linearization: readonly Contract[];
  /** The most derived comes first in each list. */
  private readonly overrides = new Map<string, Overridable[]>();
  private readonly getters = new Set<string | undefined>();

  constructor(private readonly contract: Contract) {
    this.linearization = contract.compilation.linearization(contract);
    for (const node of this.linearization.flatMap(({ definition }) => definition.nodes)) {
      if (node.nodeType === "FunctionDefinition" || node.nodeType === "ModifierDefinition")
        getOrAdd(this.overrides, overrideKey(node), () => []).push(node);
      else if (node.nodeType === "VariableDeclaration" && node.functionSelector)
        this.getters.add(node.functionSelector);
    }
  }

  /** The functions that nothing overrides, apart from constructors. */
  functions(): FunctionDefinition[] {
    return [...this.overrides.values()]
      .map((candidates) => candidates[0]!)
      .filter((node) => node.nodeType === "FunctionDefinition")
      .filter((node) => node.kind !== "constructor" && !this.getters.has(node.functionSelector));
  }

  virtual<Node extends Overridable>(node: Node): Node {
    const candidates = this.overrides.get(overrideKey(node));
    return candidates?.includes(node) ? (candidates[0] as Node) : node;
  }

  /** What `super` calls in the text of `caller`. */
  super(node: FunctionDefinition, caller: Contract): FunctionDefinition {
    const position = this.linearization.indexOf(caller);
    const follows = (candidate: Overridable): boolean =>
      this.linearization.indexOf(this.contract.compilation.ownerOf(candidate)!) > position;
    const next = this.overrides.get(overrideKey(node))?.find((each) => each.body && follows(each));
    return (next as FunctionDefinition | undefined) ?? node;
  }
}
