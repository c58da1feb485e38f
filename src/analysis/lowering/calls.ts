import type { Expression, FunctionCall, FunctionDefinition, MemberAccess } from "solidity-ast";

import { type Call, type FunctionId, type OpKind, type Term, UNKNOWN, type Value } from "../ir";
import type { Builder } from "./builder";
import { functionIdOf } from "./constants";
import type { Operands } from "./operands";
import {
  arityOf,
  functionKindOf,
  isStorageType,
  referenceOf,
  typeIdOf,
  typeNameOf,
  withoutParentheses,
} from "./types";

export const PRECOMPILES: ReadonlyMap<bigint, string> = new Map([
  ...[
    ...["ecrecover", "sha256", "ripemd160", "identity", "modexp", "ecadd", "ecmul", "ecpairing"],
    ...["blake2f", "point_evaluation", "bls12_g1add", "bls12_g1msm", "bls12_g2add", "bls12_g2msm"],
    ...["bls12_pairing_check", "bls12_map_fp_to_g1", "bls12_map_fp2_to_g2"],
  ].map((name, index) => [BigInt(index + 1), name] as const),
  [0x100n, "p256verify"],
]);

const LOW_LEVEL: Readonly<Record<string, Call["opcode"]>> = {
  barecall: "call",
  barestaticcall: "staticcall",
  baredelegatecall: "delegatecall",
};

/** Emits a call that leaves the contract's code, and gives its results. */
export function emitCall(builder: Builder, src: string, call: Call, pointers: boolean[]): Value[] {
  const { address, calldata, ether, opcode, callee } = call;
  const word = address?.term?.kind === "word" ? address.term.word : 0n;
  const precompile = call.precompile ?? (PRECOMPILES.has(word) ? word : undefined);
  const kind = precompile ? "precompileCall" : opcode ? "externalCall" : "creation";
  // Code that we do not know runs on this contract's storage.
  const isBlind = kind === "externalCall" && opcode === "delegatecall" && !callee;
  const anywhere = isBlind ? [builder.plain(src)] : undefined;
  const others = [address, calldata, ether].filter((value) => value !== undefined);
  const operands = [...call.arguments, ...others.filter((each) => !call.arguments.includes(each))];
  const details = { call: { ...call, precompile }, reads: anywhere, writes: anywhere };
  const op = builder.emit(kind, src, operands, details);
  return pointers.map((isPointer) => builder.resultOf(op, { isPointer }));
}

/** Lowers whatever solc writes as a call, which includes conversions and built-in functions. */
export class Calls {
  constructor(
    private readonly builder: Builder,
    private readonly operands: Operands,
  ) {}

  lower(node: FunctionCall): Value[] {
    if (node.kind === "typeConversion") return [this.conversion(node)];
    if (node.kind === "structConstructorCall") return [this.struct(node)];
    const { builder } = this;
    const kind = functionKindOf(node.expression) ?? "";
    switch (kind) {
      case "internal":
        return this.internal(node);
      case "delegatecall":
        return this.library(node);
      case "external":
      case "creation":
      case "send":
      case "transfer":
      case "barecall":
      case "barestaticcall":
      case "baredelegatecall":
        return this.external(node, kind);
      case "ecrecover":
      case "sha256":
      case "ripemd160": {
        const precompile = [...PRECOMPILES].find(([, name]) => name === kind)![0];
        const call = { arguments: this.contents(node), opcode: "staticcall", precompile } as const;
        return emitCall(builder, node.src, call, [false]);
      }
      case "arraypush":
      case "arraypop":
      case "bytearraypush":
        return this.resize(node);
      case "require":
      case "assert":
        this.require(node);
        return [];
      case "revert":
      case "selfdestruct":
        builder.end(kind, node.src, this.contents(node));
        return [];
      case "wrap":
      case "unwrap":
        return this.contents(node);
      default:
        return this.builtIn(node, kind);
    }
  }

  /** The function that a name calls in this contract, unless the name is a variable's. */
  functionNamed(node: Expression): FunctionDefinition | undefined {
    const { contract, dispatch } = this.builder.scope;
    const target = contract.compilation.declaration(referenceOf(node));
    if (target?.nodeType !== "FunctionDefinition") return undefined;
    if (node.nodeType !== "MemberAccess") return dispatch.virtual(target);
    const isSuper = /^t_(type\$_t_)?super/.test(typeIdOf(node.expression));
    return isSuper ? dispatch.super(target, this.builder.text.owner!) : target;
  }

  pointerTo(definition: FunctionDefinition, src: string): Value {
    const fn = this.builder.scope.functionOf(definition);
    return this.builder.plain(src, { kind: "function", fn });
  }

  /** Calls a function whose code is known, with arguments in the order of its parameters. */
  direct(src: string, definition: FunctionDefinition, args: Value[]): Value[] {
    const pointers = definition.returnParameters.parameters.map(isStorageType);
    return this.builder.call(src, this.pointerTo(definition, src), args, pointers);
  }

  errorOf(node: Expression | undefined): string | undefined {
    if (node?.nodeType !== "FunctionCall") return undefined;
    const target = this.builder.scope.contract.compilation.declaration(
      referenceOf(node.expression),
    );
    return target?.nodeType === "ErrorDefinition" ? target.name : undefined;
  }

  contents(node: FunctionCall): Value[] {
    return node.arguments.map((argument) => this.operands.contents(argument));
  }

  private conversion(node: FunctionCall): Value {
    const [argument] = node.arguments as [Expression];
    const isWhole = /^t_(uint256|bytes32|address|contract|bytes_|string_)/.test(typeIdOf(node));
    if (isWhole && (isStorageType(node) || !isStorageType(argument)))
      return this.operands.value(argument);
    // The value may be cut short, so what was known of it no longer holds.
    return this.builder.value("merge", node.src, [this.operands.contents(argument)], {
      term: UNKNOWN,
    });
  }

  private struct(node: FunctionCall): Value {
    const struct = this.builder.scope.contract.compilation.declaration(
      referenceOf(node.expression),
    );
    const members = struct?.nodeType === "StructDefinition" ? struct.members : [];
    this.contents(node).forEach((value, index) => {
      this.operands.store(typeNameOf(node), node.names[index] ?? members[index]?.name ?? "", value);
    });
    return this.builder.plain(node.src);
  }

  /** Evaluates the arguments as they are written, and gives them in the parameters' order. */
  private argumentsFor(node: FunctionCall, definition: FunctionDefinition): Value[] {
    const callee = withoutParentheses(node.expression);
    // `super.f` and an override may name their parameters otherwise than the function that is named.
    const named = this.builder.scope.contract.compilation.declaration(referenceOf(callee));
    const { parameters } = (named as FunctionDefinition).parameters;
    const isAttached = parameters.length > node.arguments.length;
    const written = [
      ...(isAttached ? [(callee as MemberAccess).expression] : []),
      ...node.arguments,
    ];
    const args: Value[] = [];
    written.forEach((argument, at) => {
      const name = node.names[at - Number(isAttached)];
      const index = name === undefined ? at : parameters.findIndex((each) => each.name === name);
      const parameter = definition.parameters.parameters[index];
      args[index] = this.operands.passed(this.operands.value(argument), parameter);
    });
    return args;
  }

  private internal(node: FunctionCall): Value[] {
    const definition = this.functionNamed(withoutParentheses(node.expression));
    if (definition) return this.direct(node.src, definition, this.argumentsFor(node, definition));
    const callee = this.operands.value(node.expression);
    const args = node.arguments.map((argument) => this.operands.value(argument));
    // The parameters' types are not at hand, so storage that is passed may be copied.
    for (const argument of args) this.operands.passed(argument, undefined);
    const pointers = Array.from({ length: arityOf(node) }, () => isStorageType(node));
    return this.builder.call(node.src, callee, args, pointers);
  }

  /** A linked library runs by DELEGATECALL, and its code is known. */
  private library(node: FunctionCall): Value[] {
    const { builder } = this;
    const definition = this.functionNamed(withoutParentheses(node.expression));
    if (definition === undefined) return this.external(node, "baredelegatecall");
    const call: Call = {
      arguments: this.argumentsFor(node, definition),
      opcode: "delegatecall",
      address: builder.plain(node.src),
      calldata: this.calldata(node, builder.scope.constants.functionOf(node.expression)),
      callee: this.pointerTo(definition, node.src),
    };
    const pointers = definition.returnParameters.parameters.map(isStorageType);
    return this.checked(node, emitCall(builder, node.src, call, pointers));
  }

  private external(node: FunctionCall, kind: string): Value[] {
    const { builder, operands } = this;
    let callee = withoutParentheses(node.expression);
    const options: [string, Expression][] = [];
    for (
      ;
      callee.nodeType === "FunctionCallOptions";
      callee = withoutParentheses(callee.expression)
    )
      for (const [at, name] of callee.names.entries()) options.push([name, callee.options[at]!]);

    // Otherwise a variable, or some expression, gives the function and its address together.
    const receiver =
      callee.nodeType === "MemberAccess" &&
      /^t_(contract|address)/.test(typeIdOf(callee.expression))
        ? callee.expression
        : undefined;
    const address = kind === "creation" ? undefined : operands.value(receiver ?? callee);
    const given = new Map(options.map(([name, option]) => [name, operands.value(option)]));
    const args = this.inDeclaredOrder(node, callee, this.contents(node));
    const results = Array.from({ length: arityOf(node) }, () => false);
    const emit = (call: Partial<Call>): Value[] =>
      emitCall(
        builder,
        node.src,
        { arguments: args, address, ether: given.get("value"), ...call },
        results,
      );

    if (kind in LOW_LEVEL)
      return emit({ opcode: LOW_LEVEL[kind], calldata: args[0], isLowLevel: true });
    if (kind === "creation") return this.checked(node, emit({}));
    if (kind === "send" || kind === "transfer") {
      const sent = emit({ opcode: "call", arguments: [], ether: args[0], isSend: true });
      return kind === "send" ? sent : this.checked(node, sent);
    }
    const isView = /^t_function_external_(view|pure)/.test(typeIdOf(node.expression));
    const id = receiver && builder.scope.constants.functionOf(callee);
    const calldata = this.calldata(node, id, args);
    const interfaceName = receiver && typeNameOf(receiver).replace("contract ", "");
    return this.checked(
      node,
      emit({ opcode: isView ? "staticcall" : "call", calldata, interfaceName }),
    );
  }

  private inDeclaredOrder({ names }: FunctionCall, callee: Expression, args: Value[]): Value[] {
    const target = this.builder.scope.contract.compilation.declaration(referenceOf(callee));
    if (names.length === 0 || target?.nodeType !== "FunctionDefinition") return args;
    return target.parameters.parameters.map(({ name }) => args[names.indexOf(name)]!);
  }

  private calldata(node: FunctionCall, id: FunctionId | undefined, args: Value[] = []): Value {
    const term: Term = id ? { kind: "selector", ...id } : UNKNOWN;
    return this.builder.value("derived", node.src, args, { term });
  }

  /** Adds the check of success that the compiler puts after a call, outside of `try`. */
  private checked({ src, tryCall }: FunctionCall, results: Value[]): Value[] {
    const { builder } = this;
    if (tryCall) return results;
    const revert = (): void => builder.end("revert", src, [], { isImplicit: true });
    builder.branch(src, builder.successOfLastCall(), [() => {}, revert], { isImplicit: true });
    return results;
  }

  private require(node: FunctionCall): void {
    const [condition, ...reason] = this.contents(node);
    const details = { isImplicit: true, error: this.errorOf(node.arguments[1]) };
    const revert = (): void => this.builder.end("revert", node.src, reason, details);
    this.builder.branch(node.src, condition!, [() => {}, revert]);
  }

  /** `push` and `pop` write the length and an element. `push()` gives a pointer to the element. */
  private resize(node: FunctionCall): Value[] {
    const { builder, operands } = this;
    const { expression } = withoutParentheses(node.expression) as MemberAccess;
    const array = operands.value(expression);
    const args = this.contents(node);
    const element = operands.part(array, "[*]", node);
    builder.compute("expression", node.src, [...args, array], {
      reads: [array],
      writes: [array, element],
    });
    return arityOf(node) === 0 ? [] : [element];
  }

  private builtIn(node: FunctionCall, name: string): Value[] {
    const { builder } = this;
    const args = this.contents(node);
    const isEncoding = name.startsWith("abiencode");
    const kind: OpKind = name === "keccak256" ? name : isEncoding ? "abiEncode" : "expression";
    const op = builder.emit(kind, node.src, args);
    const id = isEncoding ? this.encodedFunction(node, name) : undefined;
    const term: Term | undefined = id
      ? { kind: "selector", ...id }
      : builder.scope.constants.termOf(node);
    return Array.from({ length: arityOf(node) }, () => builder.resultOf(op, { term }));
  }

  private encodedFunction(
    { arguments: [first] }: FunctionCall,
    name: string,
  ): FunctionId | undefined {
    const { constants } = this.builder.scope;
    if (name === "abiencodecall") return constants.functionOf(first!);
    if (name === "abiencodewithselector") return constants.selectorOf(first!);
    const signature = name === "abiencodewithsignature" ? constants.bytesOf(first!) : undefined;
    return signature && functionIdOf(signature);
  }
}
