import type {
  Assignment,
  BinaryOperation,
  Conditional,
  Expression,
  IndexAccess,
  MemberAccess,
  UnaryOperation,
  VariableDeclaration,
} from "solidity-ast";

import { type OpKind, UNKNOWN, type Value } from "../ir";
import type { Builder } from "./builder";
import { Calls } from "./calls";
import type { Operands } from "./operands";
import {
  functionKindOf,
  isMemoryType,
  isStorageType,
  referenceOf,
  typeIdOf,
  typeNameOf,
  withoutParentheses,
} from "./types";

/** What can be assigned to. Its own operands have been evaluated, once. */
interface Target {
  get(): Value;
  set(value: Value, src: string): void;
}

const ELEMENT = "[*]";

function kindOf(operator: string): OpKind {
  return operator === "/" ? "divide" : operator === "*" ? "multiply" : "expression";
}

export function isInStorage({
  stateVariable,
  mutability,
  storageLocation,
}: VariableDeclaration): boolean {
  return stateVariable && mutability === "mutable" && storageLocation !== "transient";
}

export function pointerToVariable(
  builder: Builder,
  declaration: VariableDeclaration,
  src: string,
): Value {
  return builder.value("derived", src, [], {
    isPointer: true,
    term: { kind: "variable", declaration },
  });
}

export class Expressions implements Operands {
  readonly calls: Calls;

  constructor(private readonly builder: Builder) {
    this.calls = new Calls(builder, this);
  }

  /** All the values of an expression: several for a tuple, none for some calls. */
  values(expression: Expression): Value[] {
    const { builder } = this;
    const node = withoutParentheses(expression);
    switch (node.nodeType) {
      case "Assignment":
        return this.assignment(node);
      case "BinaryOperation":
        return [this.binary(node)];
      case "UnaryOperation":
        return this.unary(node);
      case "Conditional":
        return this.conditional(node);
      case "FunctionCall": {
        const results = this.calls.lower(node);
        const isElement = results.length === 1 && !isStorageType(node);
        return isElement ? [this.passed(results[0]!, undefined)] : results;
      }
      case "FunctionCallOptions":
        return [this.derive(node, [node.expression, ...node.options])];
      case "IndexRangeAccess":
        return [this.derive(node, [node.baseExpression, node.startExpression, node.endExpression])];
      case "TupleExpression":
        if (node.isInlineArray) return [this.derive(node, node.components)];
        return node.components.map((each) => (each ? this.value(each) : builder.plain(node.src)));
      case "Identifier":
      case "MemberAccess":
      case "IndexAccess":
        return [this.target(node).get()];
      default:
        return [builder.plain(node.src, builder.scope.constants.termOf(node))];
    }
  }

  value(node: Expression): Value {
    return this.values(node)[0] ?? this.builder.plain(node.src);
  }

  contents(node: Expression): Value {
    const values = this.values(node).map((value) => this.passed(value, undefined));
    if (values.length !== 1) return this.builder.value("derived", node.src, values);
    return this.withStored(values[0]!, node);
  }

  passed(value: Value, target: { readonly storageLocation: string } | undefined): Value {
    if (!value.isPointer || target?.storageLocation === "storage") return value;
    return this.builder.compute("expression", value.src, [value], { reads: [value] });
  }

  part(pointer: Value, name: string, node: Expression, key?: Value): Value {
    const term = { kind: "part", name, type: typeNameOf(node) } as const;
    const inputs = key ? [pointer, key] : [pointer];
    return this.builder.value("derived", node.src, inputs, { isPointer: true, term });
  }

  store(type: string, name: string, value: Value): void {
    for (const key of [type, `${type}.${name}`])
      this.builder.cell(key, value.src).inputs.push(value);
  }

  /** Gives a state variable its first value. */
  initialize(variable: VariableDeclaration, value: Expression): void {
    this.stateVariable(variable, variable).set(this.contents(value), variable.src);
  }

  private withStored(value: Value, node: Expression): Value {
    // What a call has just returned was not written to since.
    if (
      !isMemoryType(node) ||
      (value.op && value.op.kind !== "internalCall" && value.src === node.src)
    )
      return value;
    const cell = this.builder.cell(typeNameOf(node), node.src);
    return this.builder.value("merge", node.src, [value, cell]);
  }

  private derive(node: Expression, parts: readonly (Expression | null | undefined)[]): Value {
    const inputs = parts.flatMap((part) => (part ? [this.contents(part)] : []));
    return this.builder.value("derived", node.src, inputs);
  }

  private target(expression: Expression): Target {
    const { builder } = this;
    const node = withoutParentheses(expression);
    const declaration = builder.scope.contract.compilation.declaration(referenceOf(node));
    // `other.total` is a getter, and `Base.total` the variable.
    const isGetter =
      node.nodeType === "MemberAccess" && !/^t_(type|module)/.test(typeIdOf(node.expression));
    if (declaration?.nodeType === "VariableDeclaration" && !isGetter) {
      if (!declaration.constant) return this.stateVariable(declaration, node);
      return this.fixed(() => builder.plain(node.src, builder.scope.constants.termOf(node)));
    }
    const definition = functionKindOf(node) === "internal" && this.calls.functionNamed(node);
    if (definition) {
      builder.scope.referenced.add(builder.scope.functionOf(definition));
      return this.fixed(() => this.calls.pointerTo(definition, node.src));
    }
    switch (node.nodeType) {
      case "Identifier":
        if (node.name !== "this") return this.local(node.referencedDeclaration ?? -1, node);
        return this.fixed(() => builder.compute("addressThis", node.src, []));
      case "MemberAccess":
        return this.member(node);
      case "IndexAccess":
        return this.element(node);
      case "FunctionCall":
        return this.inStorage(this.calls.lower(node)[0]!, node);
      default:
        return this.fixed(() => this.value(node));
    }
  }

  private fixed(get: () => Value): Target {
    return { get, set: () => {} };
  }

  private local(id: number, node: Expression): Target {
    const { builder } = this;
    const isPointer = isStorageType(node);
    return {
      get: () => builder.variables.get(id) ?? builder.value("derived", node.src, [], { isPointer }),
      set: (value) => builder.variables.set(id, isPointer ? value : this.passed(value, undefined)),
    };
  }

  private stateVariable(
    variable: VariableDeclaration,
    node: Expression | VariableDeclaration,
  ): Target {
    const { builder } = this;
    if (isInStorage(variable))
      return this.inStorage(pointerToVariable(builder, variable, node.src), node);
    const cell = builder.cell(`variable ${variable.id}`, variable.src);
    return {
      get: () => builder.value("derived", node.src, [cell]),
      set: (value) => cell.inputs.push(value),
    };
  }

  private inStorage(pointer: Value, node: Expression | VariableDeclaration): Target {
    return {
      get: () => (isStorageType(node) ? pointer : this.passed(pointer, undefined)),
      set: (value, src) => {
        const operands = [this.passed(value, undefined), pointer];
        this.builder.compute("expression", src, operands, { writes: [pointer] });
      },
    };
  }

  private member(node: MemberAccess): Target {
    const { builder } = this;
    const { expression, memberName, src } = node;
    const type = typeIdOf(expression);
    if (type === "t_magic_message" && memberName === "sender")
      return this.fixed(() => builder.compute("msgSender", src, []));
    const term = builder.scope.constants.termOf(node);
    if (/^t_(magic|type|module)/.test(type)) return this.fixed(() => builder.plain(src, term));
    const base = this.value(expression);
    if (type.startsWith("t_struct")) return this.partOf(base, expression, memberName, node);
    const inputs = [this.passed(base, undefined)];
    return this.fixed(() => builder.value("derived", src, inputs, { term }));
  }

  private element(node: IndexAccess): Target {
    const base = this.value(node.baseExpression);
    const key = node.indexExpression ? this.contents(node.indexExpression) : undefined;
    return this.partOf(base, node.baseExpression, ELEMENT, node, key);
  }

  private partOf(
    base: Value,
    whole: Expression,
    name: string,
    node: Expression,
    key?: Value,
  ): Target {
    const { builder } = this;
    if (isStorageType(whole)) return this.inStorage(this.part(base, name, node, key), node);
    const type = typeNameOf(whole);
    const stored = isMemoryType(whole) ? builder.cell(`${type}.${name}`, node.src) : undefined;
    const inputs = [base, key, stored].filter((input) => input !== undefined);
    return {
      get: () => builder.value("derived", node.src, inputs),
      set: (value) => {
        this.store(type, name, this.passed(value, undefined));
        // Calldata that is edited may no longer begin with the selector that it was made with.
        const id = type === "bytes" ? referenceOf(whole) : undefined;
        if (id !== undefined && builder.variables.has(id))
          builder.variables.set(id, builder.value("merge", node.src, [base], { term: UNKNOWN }));
      },
    };
  }

  private assignment(node: Assignment): Value[] {
    const { leftHandSide, rightHandSide, operator, src } = node;
    const left = withoutParentheses(leftHandSide);
    if (left.nodeType === "TupleExpression") {
      this.assignAll(left, rightHandSide, src);
      return [];
    }
    let value = this.value(rightHandSide);
    const target = this.target(left);
    if (operator !== "=")
      value = this.builder.compute(kindOf(operator.slice(0, -1)), src, [target.get(), value]);
    target.set(isStorageType(left) ? this.withStored(value, rightHandSide) : value, src);
    return [isStorageType(left) ? target.get() : value];
  }

  /** Tuples may nest, on both sides. */
  private assignAll(left: Expression, right: Expression, src: string): void {
    const values = this.leaves(right);
    const assign = (node: Expression | null, value: Nested): void => {
      const target = node && withoutParentheses(node);
      if (target?.nodeType === "TupleExpression")
        target.components.forEach((each, at) => assign(each, (value as Nested[])[at]!));
      else if (target) this.target(target).set(value as Value, src);
    };
    assign(left, values);
  }

  private leaves(expression: Expression): Nested {
    const node = withoutParentheses(expression);
    if (!typeIdOf(node).startsWith("t_tuple")) return this.value(node);
    if (node.nodeType !== "TupleExpression") return this.values(node);
    return node.components.map((each) => this.leaves(each!));
  }

  private operatorFunction(
    node: BinaryOperation | UnaryOperation,
    args: Value[],
  ): Value | undefined {
    const definition = this.builder.scope.contract.compilation.declaration(node.function);
    if (definition?.nodeType !== "FunctionDefinition") return undefined;
    return this.calls.direct(node.src, definition, args)[0];
  }

  private binary(node: BinaryOperation): Value {
    const { builder } = this;
    const term = builder.scope.constants.termOf(node);
    // The compiler works out arithmetic on literals.
    if (typeIdOf(node).startsWith("t_rational")) return builder.plain(node.src, term);
    const operands = [this.value(node.leftExpression)];
    const right = (): void => void operands.push(this.value(node.rightExpression));
    if (node.operator === "&&" || node.operator === "||") builder.alternatives([() => {}, right]);
    else right();
    return (
      this.operatorFunction(node, operands) ??
      builder.resultOf(builder.emit(kindOf(node.operator), node.src, operands), { term })
    );
  }

  private unary(node: UnaryOperation): Value[] {
    const { builder } = this;
    const { operator, subExpression, src } = node;
    if (operator === "delete") {
      this.target(subExpression).set(builder.plain(src), src);
      return [];
    }
    if (operator === "++" || operator === "--") {
      const target = this.target(subExpression);
      const before = target.get();
      const after = builder.compute("expression", src, [before]);
      target.set(after, src);
      return [node.prefix ? after : before];
    }
    const operands = [this.value(subExpression)];
    const term = builder.scope.constants.termOf(node);
    return [
      this.operatorFunction(node, operands) ??
        builder.resultOf(builder.emit("expression", src, operands), { term }),
    ];
  }

  private conditional(node: Conditional): Value[] {
    const { builder } = this;
    const condition = this.value(node.condition);
    const keepsPointers = isStorageType(node) || typeIdOf(node).startsWith("t_tuple");
    const arms: Value[][] = [];
    builder.alternatives(
      [node.trueExpression, node.falseExpression].map((arm) => () => {
        const values = this.values(arm);
        arms.push(keepsPointers ? values : values.map((each) => this.passed(each, undefined)));
      }),
    );
    return arms[0]!.map((value, at) => {
      const decision = builder.value("decision", node.src, [condition]);
      const inputs = [value, arms[1]![at] ?? value, decision];
      return builder.value("merge", node.src, inputs, { isPointer: value.isPointer });
    });
  }
}

type Nested = Value | Nested[];
