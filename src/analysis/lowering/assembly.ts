import type {
  InlineAssembly,
  VariableDeclaration,
  YulBlock,
  YulExpression,
  YulFunctionCall,
  YulFunctionDefinition,
  YulIdentifier,
  YulStatement,
} from "solidity-ast";

import { toWord } from "../../chain/hex";
import { type Call, type OpKind, type Term, UNKNOWN, type Value } from "../ir";
import type { Builder } from "./builder";
import { emitCall } from "./calls";
import { pointerToVariable } from "./expressions";
import { isMemoryType } from "./types";

const KINDS: Readonly<Record<string, OpKind>> = {
  div: "divide",
  sdiv: "divide",
  mul: "multiply",
  caller: "msgSender",
  address: "addressThis",
  keccak256: "keccak256",
};

const ENDINGS: Readonly<Record<string, "revert" | "halt" | "selfdestruct">> = {
  revert: "revert",
  invalid: "revert",
  return: "halt",
  stop: "halt",
  selfdestruct: "selfdestruct",
};

const READS_MEMORY = /^(mload|mcopy|keccak256|log\d|return|revert|create2?)$/;
const WRITES_MEMORY = /^(mstore8?|mcopy|(calldata|code|extcode|returndata)copy)$/;

/** An address in memory, as a constant distance from a value or from zero. */
interface Position {
  readonly base?: Value;
  readonly offset: bigint;
}

/** The functions in scope, each with those that its own body sees. */
type Functions = ReadonlyMap<string, { definition: YulFunctionDefinition; sees: Functions }>;

/** Lowers one block of inline assembly, or one function inside it. */
export class Assembly {
  private readonly references: Map<string, InlineAssembly["externalReferences"][number]>;
  /** One cell stands for all the memory that the block touches. */
  private readonly memory: Value;
  private readonly sums = new Map<Value, Position>();
  /** What straight-line code has stored, and nothing can have overwritten the first four bytes of. */
  private stored: (Position & { readonly value: Value })[] = [];
  private hasStored = false;

  /** @param locals The Solidity variables that the block may name. */
  constructor(
    private readonly builder: Builder,
    private readonly node: InlineAssembly,
    private readonly locals: ReadonlyMap<number, VariableDeclaration>,
    private functions: Functions = new Map(),
  ) {
    this.references = new Map(node.externalReferences.map((each) => [each.src, each]));
    this.memory = builder.cell(`assembly ${node.id}`, node.src);
  }

  lower(): void {
    const { builder } = this;
    const inMemory = [
      ...new Set(this.node.externalReferences.map((each) => each.declaration)),
    ].filter(
      (id) =>
        builder.variables.has(id) && this.locals.has(id) && isMemoryType(this.locals.get(id)!),
    );
    for (const id of inMemory) this.memory.inputs.push(builder.variables.get(id)!);
    const known = this.memory.inputs.length;
    this.block(this.node.AST);
    if (this.memory.inputs.length === known) return;
    for (const id of inMemory) {
      const inputs = [builder.variables.get(id)!, this.memory];
      builder.variables.set(id, builder.value("merge", this.node.src, inputs, { term: UNKNOWN }));
    }
  }

  private block({ statements }: YulBlock): void {
    const outer = this.functions;
    const sees = new Map(outer);
    for (const definition of statements)
      if (definition.nodeType === "YulFunctionDefinition")
        sees.set(definition.name, { definition, sees });
    this.functions = sees;
    for (const statement of statements) if (this.builder.isReachable) this.statement(statement);
    this.functions = outer;
  }

  /** For code that control can enter or leave in more than one way. */
  private arm(block: YulBlock): () => void {
    return () => {
      this.stored = [];
      this.block(block);
      this.stored = [];
    };
  }

  private statement(node: YulStatement): void {
    const { builder } = this;
    switch (node.nodeType) {
      case "YulBlock":
        return this.block(node);
      case "YulVariableDeclaration": {
        const values = node.value ? this.values(node.value) : [];
        return node.variables.forEach(({ name, src }, at) =>
          builder.variables.set(name, values[at] ?? builder.plain(src)),
        );
      }
      case "YulAssignment": {
        const values = this.values(node.value);
        return node.variableNames.forEach((name, at) => this.assign(name, values[at]!));
      }
      case "YulExpressionStatement":
        return void this.values(node.expression);
      case "YulIf":
        return builder.branch(node.src, this.value(node.condition), [
          this.arm(node.body),
          () => {},
        ]);
      case "YulSwitch": {
        const arms = node.cases.map(({ body }) => this.arm(body));
        const isExhaustive = node.cases.some(({ value }) => value === "default");
        const all = isExhaustive ? arms : [...arms, () => {}];
        return builder.branch(node.src, this.value(node.expression), all);
      }
      case "YulForLoop":
        this.arm(node.pre)();
        return builder.loop(node.src, {
          test: () => this.value(node.condition),
          body: this.arm(node.body),
          step: this.arm(node.post),
        });
      case "YulBreak":
        return builder.jump("break");
      case "YulContinue":
        return builder.jump("continue");
      case "YulLeave":
        return builder.jump("return");
      case "YulFunctionDefinition":
        return;
    }
  }

  private assign({ name, src }: YulIdentifier, value: Value): void {
    const { builder } = this;
    const reference = this.references.get(src);
    if (reference === undefined) return void builder.variables.set(name, value);
    const { declaration, isSlot } = reference;
    let assigned = value;
    if (isSlot) {
      const term = { kind: "pointer", type: this.locals.get(declaration)!.typeName! } as const;
      assigned = builder.value("derived", src, [value], { isPointer: true, term });
    } else if (name.includes(".")) {
      assigned = builder.value("derived", src, [
        value,
        builder.variables.get(declaration) ?? value,
      ]);
    }
    builder.variables.set(declaration, assigned);
  }

  private value(node: YulExpression): Value {
    return this.values(node)[0]!;
  }

  private values(node: YulExpression): Value[] {
    if (node.nodeType === "YulFunctionCall") return this.call(node);
    if (node.nodeType === "YulIdentifier") return [this.identifier(node)];
    const term: Term =
      node.kind === "number" ? { kind: "word", word: BigInt(node.value!) } : UNKNOWN;
    return [this.builder.plain(node.src, term)];
  }

  private identifier({ name, src }: YulIdentifier): Value {
    const { builder } = this;
    const reference = this.references.get(src);
    const variable = builder.scope.contract.compilation.declaration(reference?.declaration);
    let value = builder.variables.get(reference?.declaration ?? name) ?? builder.plain(src);
    if (variable?.nodeType === "VariableDeclaration") {
      if (variable.constant)
        return builder.plain(src, builder.scope.constants.termOfConstant(variable));
      if (variable.storageLocation !== "transient")
        value = pointerToVariable(builder, variable, src);
    }
    // A pointer stands for the number of its slot. `.offset` and `.length` are other numbers.
    if (reference?.isSlot) return builder.value("merge", src, [value]);
    return reference && name.includes(".") ? builder.value("derived", src, [value]) : value;
  }

  private call(node: YulFunctionCall): Value[] {
    const { builder } = this;
    const { src, functionName } = node;
    const { name } = functionName;
    const args = node.arguments
      .toReversed()
      .map((each) => this.value(each))
      .reverse();
    if (this.functions.has(name)) return this.callFunction(name, src, args);
    const [first, second] = args as [Value, Value];
    const operands = READS_MEMORY.test(name) ? [...args, this.memory] : args;
    if (Object.hasOwn(ENDINGS, name)) {
      builder.end(ENDINGS[name]!, src, operands);
      return [];
    }
    switch (name) {
      case "sload":
      case "sstore": {
        const slot = builder.value("derived", src, [first], { term: { kind: "slot" } });
        if (name === "sload")
          return [builder.compute("expression", src, [slot], { reads: [slot] })];
        return [builder.compute("expression", src, [second, slot], { writes: [slot] })];
      }
      case "call":
      case "callcode":
      case "delegatecall":
      case "staticcall":
        return this.callAccount(name, src, args);
      case "create":
      case "create2":
        return emitCall(builder, src, { arguments: operands.slice(1), ether: first }, [false]);
    }
    const kind = /^log\d$/.test(name) ? "emit" : (KINDS[name] ?? "expression");
    const result = builder.resultOf(builder.emit(kind, src, operands), {
      term: this.shifted(name, args),
    });
    if (name === "add") this.noteSum(result, first, second);
    if (WRITES_MEMORY.test(name)) this.noteStore(name, result, first, second);
    return [result];
  }

  private callFunction(name: string, src: string, args: Value[]): Value[] {
    const { definition, sees } = this.functions.get(name)!;
    const returned = (definition.returnVariables ?? []).map((variable) => variable.name);
    const fn = this.builder.scope.functionOf(definition, (builder) => {
      for (const parameter of builder.fn.parameters)
        builder.variables.set(parameter.name!, parameter);
      for (const key of returned) builder.variables.set(key, builder.plain(definition.src));
      const body = new Assembly(builder, this.node, new Map(), sees);
      builder.landing("return", () => body.block(definition.body));
      builder.finish(returned);
    });
    this.stored = [];
    const callee = this.builder.plain(src, { kind: "function", fn });
    return this.builder.call(
      src,
      callee,
      args,
      returned.map(() => false),
    );
  }

  private callAccount(name: string, src: string, args: Value[]): Value[] {
    const { builder } = this;
    const hasEther = name === "call" || name === "callcode";
    const [input, size] = args.slice(hasEther ? 3 : 2) as [Value, Value];
    const calldata = builder.value("merge", src, [this.calldataAt(input, size), this.memory]);
    const call: Call = {
      arguments: [calldata],
      opcode: name === "call" || name === "staticcall" ? name : "delegatecall",
      address: args[1],
      ether: hasEther ? args[2] : undefined,
      calldata,
      isLowLevel: true,
    };
    const results = emitCall(builder, src, call, [false]);
    this.memory.inputs.push(...results);
    this.stored = [];
    return results;
  }

  /** A value that tells the selector of a call: a word that was stored, or a `bytes` variable. */
  private calldataAt(input: Value, size: Value): Value {
    const { builder } = this;
    const { base, offset } = this.positionOf(input);
    const word = this.stored.find((each) => each.base === base && each.offset === offset)?.value;
    if (word && size.term?.kind === "word" && size.term.word >= 4n) {
      if (word.term?.kind !== "word") return word;
      const selector = toWord(word.term.word).slice(2, 10);
      // A literal that was given to a `bytes4` is known as a number, though it lies at the word's start.
      if (selector === "00000000") return builder.plain(input.src);
      return builder.plain(input.src, { kind: "selector", selector, signature: "" });
    }
    const isWholeBytes = base && offset === 32n && size.op?.operands[0] === base;
    return isWholeBytes && !this.hasStored ? base : builder.plain(input.src);
  }

  /** `shl(224, 0xa9059cbb)` is how a selector is often put at the start of a word. */
  private shifted(name: string, [bits, word]: Value[]): Term | undefined {
    if (name !== "shl" || bits?.term?.kind !== "word" || word?.term?.kind !== "word")
      return undefined;
    if (bits.term.word > 255n) return undefined;
    return { kind: "word", word: BigInt.asUintN(256, word.term.word << bits.term.word) };
  }

  private positionOf(value: Value): Position {
    if (value.term?.kind === "word") return { offset: value.term.word };
    return this.sums.get(value) ?? { base: value, offset: 0n };
  }

  private noteSum(sum: Value, left: Value, right: Value): void {
    const [a, b] = [this.positionOf(left), this.positionOf(right)];
    if (!a.base || !b.base)
      this.sums.set(sum, { base: a.base ?? b.base, offset: a.offset + b.offset });
  }

  private noteStore(name: string, effect: Value, address: Value, value: Value): void {
    this.memory.inputs.push(effect);
    this.hasStored = true;
    const position = this.positionOf(address);
    this.stored = this.stored.filter(
      ({ base, offset }) => base === position.base && position.offset >= offset + 4n,
    );
    if (name === "mstore") this.stored.push({ ...position, value });
  }
}
