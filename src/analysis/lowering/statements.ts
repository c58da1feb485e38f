import type {
  Block,
  Expression,
  FunctionDefinition,
  ModifierDefinition,
  ModifierInvocation,
  Return,
  Statement,
  TryStatement,
  VariableDeclaration,
} from "solidity-ast";

import type { Value } from "../ir";
import { Assembly } from "./assembly";
import type { Builder } from "./builder";
import { Expressions } from "./expressions";
import { isStorageType } from "./types";

/** Lowers the statements of one function and of its modifiers. */
export class Statements {
  readonly expressions: Expressions;
  private readonly locals = new Map<number, VariableDeclaration>();
  private returned: readonly VariableDeclaration[] = [];
  /** What `_` stands for. */
  private placeholder?: () => void;

  constructor(private readonly builder: Builder) {
    this.expressions = new Expressions(builder);
  }

  /** Declares variables, with or without values. */
  declare(variables: readonly (VariableDeclaration | null)[], values: readonly Value[]): void {
    const { builder } = this;
    variables.forEach((variable, at) => {
      if (variable === null) return;
      const value = values[at] ?? this.unset(variable);
      this.locals.set(variable.id, variable);
      builder.variables.set(variable.id, this.expressions.passed(value, variable));
    });
  }

  /** Evaluates the arguments of a modifier or a base constructor, and declares its parameters. */
  bind(parameters: readonly VariableDeclaration[], args: readonly Expression[]): void {
    this.declare(
      parameters,
      args.map((argument) => this.expressions.value(argument)),
    );
  }

  /** The body inside its modifiers. The parameters have been declared. */
  functionBody(definition: FunctionDefinition): void {
    this.returned = definition.returnParameters.parameters;
    this.declare(this.returned, []);
    this.modified(definition, definition.modifiers);
  }

  /** The compiler sees to it that a pointer is set before use, so until then it is none of anything. */
  private unset(variable: VariableDeclaration): Value {
    const { builder } = this;
    if (isStorageType(variable))
      return builder.value("merge", variable.src, [], { isPointer: true });
    return builder.plain(variable.src);
  }

  private modified(
    definition: FunctionDefinition,
    invocations: readonly ModifierInvocation[],
  ): void {
    const { builder } = this;
    const { contract, dispatch } = builder.scope;
    const [invocation, ...inner] = invocations;
    if (invocation === undefined)
      return builder.landing("return", () => this.lower(definition.body));
    const { name, referencedDeclaration } = invocation.modifierName;
    const named = contract.compilation.declaration(referencedDeclaration);
    // Otherwise it gives arguments to a base's constructor.
    if (named?.nodeType !== "ModifierDefinition") return this.modified(definition, inner);
    const modifier: ModifierDefinition = name.includes(".") ? named : dispatch.virtual(named);
    this.bind(modifier.parameters.parameters, invocation.arguments ?? []);

    const outer = { text: builder.text, placeholder: this.placeholder };
    const start = builder.emit("join", invocation.src, [], { modifier: modifier.name });
    const text = { owner: contract.compilation.ownerOf(modifier), start };
    const placeholder = (): void => {
      const before = new Map(builder.variables);
      builder.text = outer.text;
      this.modified(definition, inner);
      // The same modifier may be applied again further in, and has variables of its own there.
      const shared = new Set(
        [...definition.parameters.parameters, ...this.returned].map(({ id }) => id),
      );
      for (const [key, value] of before)
        if (!shared.has(key as number)) builder.variables.set(key, value);
      [builder.text, this.placeholder] = [text, placeholder];
    };
    [builder.text, this.placeholder] = [text, placeholder];
    builder.landing("return", () => this.lower(modifier.body));
    [builder.text, this.placeholder] = [outer.text, outer.placeholder];
  }

  private lower(node: Statement | Block | null | undefined): void {
    const { builder, expressions } = this;
    if (!node || !builder.isReachable) return;
    switch (node.nodeType) {
      case "Block":
      case "UncheckedBlock":
        return node.statements?.forEach((statement) => this.lower(statement));
      case "ExpressionStatement":
        return void expressions.values(node.expression);
      case "VariableDeclarationStatement":
        return this.declare(
          node.declarations,
          node.initialValue ? expressions.values(node.initialValue) : [],
        );
      case "IfStatement": {
        const arms = [node.trueBody, node.falseBody].map((body) => () => this.lower(body));
        return builder.branch(node.src, expressions.value(node.condition), arms);
      }
      case "ForStatement":
      case "WhileStatement":
      case "DoWhileStatement": {
        const { condition } = node;
        const counted = node.nodeType === "ForStatement" ? node : undefined;
        this.lower(counted?.initializationExpression);
        return builder.loop(node.src, {
          test: condition ? () => expressions.value(condition) : undefined,
          body: () => this.lower(node.body),
          step: () => this.lower(counted?.loopExpression),
          testsLast: node.nodeType === "DoWhileStatement",
        });
      }
      case "Break":
        return builder.jump("break");
      case "Continue":
        return builder.jump("continue");
      case "Return":
        return this.return(node);
      case "EmitStatement":
        return void builder.emit("emit", node.src, expressions.calls.contents(node.eventCall));
      case "RevertStatement": {
        const error = expressions.calls.errorOf(node.errorCall);
        return builder.end("revert", node.src, expressions.calls.contents(node.errorCall), {
          error,
        });
      }
      case "TryStatement":
        return this.try(node);
      case "InlineAssembly":
        return new Assembly(builder, node, this.locals).lower();
      case "PlaceholderStatement":
        return this.placeholder!();
    }
  }

  private return({ expression, src }: Return): void {
    const { builder } = this;
    const values = expression ? this.expressions.values(expression) : [];
    const assigned = this.returned.slice(0, values.length);
    this.declare(assigned, values);
    builder.emit(
      "return",
      src,
      assigned.map(({ id }) => builder.variables.get(id)!),
    );
    builder.jump("return");
  }

  private try({ externalCall, clauses, src }: TryStatement): void {
    const { builder } = this;
    const results = this.expressions.values(externalCall);
    const success = builder.successOfLastCall();
    const arms = clauses.map(({ parameters, block }, at) => () => {
      const variables = parameters?.parameters ?? [];
      this.declare(variables, at === 0 ? results : variables.map(() => success));
      this.lower(block);
    });
    builder.branch(src, success, arms);
  }
}
