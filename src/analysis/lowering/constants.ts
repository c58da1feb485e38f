// Works out the constants that name slots and functions.
import type { BinaryOperation, Expression, FunctionCall, VariableDeclaration } from "solidity-ast";

import { MAX_UINT256, toBigInt, toHex, toWordBytes } from "../../chain/hex";
import { keccak } from "../../chain/keccak";
import { rootOf } from "../../report/namespaces";
import type { Compilation } from "../compilation";
import type { FunctionId, Term } from "../ir";
import { functionKindOf, referenceOf, typeIdOf, withoutParentheses } from "./types";

type Operator = (left: bigint, right: bigint) => bigint;

const OPERATORS: Partial<Record<BinaryOperation["operator"], Operator>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "&": (left, right) => left & right,
  "|": (left, right) => left | right,
  "^": (left, right) => left ^ right,
};

/** The largest value of a type whose values are plain numbers on the stack. */
function largestOf(node: Expression | VariableDeclaration): bigint | undefined {
  const type = typeIdOf(node);
  if (/^t_(bytes32$|rational_\d)/.test(type)) return MAX_UINT256;
  const bits = type.startsWith("t_address") ? "160" : /^t_uint(\d+)$/.exec(type)?.[1];
  return bits === undefined ? undefined : (1n << BigInt(bits)) - 1n;
}

export function functionIdOf(signature: Uint8Array): FunctionId {
  return {
    selector: toHex(keccak(signature)).slice(2, 10),
    signature: Buffer.from(signature).toString(),
  };
}

export class Constants {
  private readonly words = new Map<Expression, bigint | undefined>();

  constructor(private readonly compilation: Compilation) {}

  termOf(node: Expression): Term | undefined {
    const word = this.wordOf(node);
    const declaration = this.compilation.declaration(referenceOf(node));
    const name = declaration?.nodeType === "VariableDeclaration" ? declaration.name : undefined;
    if (word !== undefined) return { kind: "word", word, name };
    const id = this.selectorOf(node);
    return id && { kind: "selector", ...id };
  }

  termOfConstant(constant: VariableDeclaration): Term | undefined {
    const word = largestOf(constant) === undefined ? undefined : this.wordOf(constant.value!);
    if (word !== undefined) return { kind: "word", word, name: constant.name };
    const id = typeIdOf(constant) === "t_bytes4" ? this.selectorOf(constant.value!) : undefined;
    return id && { kind: "selector", ...id };
  }

  wordOf(node: Expression): bigint | undefined {
    const largest = largestOf(node);
    if (largest === undefined) return undefined;
    if (!this.words.has(node)) this.words.set(node, this.fold(node, largest));
    return this.words.get(node);
  }

  bytesOf(expression: Expression): Uint8Array | undefined {
    const node = this.resolve(expression);
    if (node.nodeType === "Literal" && typeIdOf(node).startsWith("t_stringliteral"))
      return Buffer.from(node.hexValue, "hex");
    if (node.nodeType !== "FunctionCall") return undefined;
    const kind = functionKindOf(node.expression);
    const isBytes = /^t_(bytes|string)_/.test(typeIdOf(node));
    if (node.kind === "typeConversion" && isBytes) return this.bytesOf(node.arguments[0]!);
    if (kind !== "abiencode" && kind !== "abiencodepacked") return undefined;
    const parts = node.arguments.map((argument) => {
      const isWholeWord = kind === "abiencode" || largestOf(argument) === MAX_UINT256;
      const word = isWholeWord ? this.wordOf(argument) : undefined;
      if (word !== undefined) return toWordBytes(word);
      const isDynamic = /^t_(bytes_|string)/.test(typeIdOf(argument));
      return kind === "abiencodepacked" && isDynamic ? this.bytesOf(argument) : undefined;
    });
    return parts.every((part) => part !== undefined) ? Buffer.concat(parts) : undefined;
  }

  /** The function that an expression such as `token.transfer` names. */
  functionOf(node: Expression): FunctionId | undefined {
    const target = this.compilation.declaration(referenceOf(withoutParentheses(node)));
    if (!target || !("functionSelector" in target) || !target.functionSelector) return undefined;
    // A public variable of function type is not the function that it holds.
    if (target.nodeType === "VariableDeclaration" && node.nodeType === "Identifier")
      return undefined;
    return { selector: target.functionSelector, signature: this.compilation.signatureOf(target) };
  }

  selectorOf(expression: Expression): FunctionId | undefined {
    if (!/^t_(bytes4$|rational)/.test(typeIdOf(expression))) return undefined;
    const node = this.resolve(expression);
    if (node.nodeType === "MemberAccess" && node.memberName === "selector")
      return this.functionOf(node.expression);
    if (node.nodeType === "Literal" && /^0x[0-9a-f]{8}$/i.test(node.value ?? ""))
      return { selector: node.value!.slice(2).toLowerCase(), signature: "" };
    if (node.nodeType !== "FunctionCall" || node.kind !== "typeConversion") return undefined;
    const hashed = this.hashedBy(this.resolve(node.arguments[0]!));
    return hashed ? functionIdOf(hashed) : this.selectorOf(node.arguments[0]!);
  }

  /** Looks through parentheses and the names of constants. */
  private resolve(expression: Expression): Expression {
    const node = withoutParentheses(expression);
    const target = this.compilation.declaration(referenceOf(node));
    const isConstant = target?.nodeType === "VariableDeclaration" && target.constant;
    return isConstant && target.value ? this.resolve(target.value) : node;
  }

  private hashedBy(node: Expression): Uint8Array | undefined {
    const isHash =
      node.nodeType === "FunctionCall" && functionKindOf(node.expression) === "keccak256";
    return isHash ? this.bytesOf(node.arguments[0]!) : undefined;
  }

  private fold(expression: Expression, largest: bigint): bigint | undefined {
    const literal = /^t_rational_(\d+)_by_1$/.exec(typeIdOf(expression))?.[1];
    if (literal !== undefined) return BigInt(literal);
    const node = this.resolve(expression);
    if (node !== expression) return this.wordOf(node);
    const word = this.compute(node);
    return word === undefined ? undefined : word & largest;
  }

  private compute(node: Expression): bigint | undefined {
    switch (node.nodeType) {
      case "Literal":
        return node.kind === "number" && node.value?.length === 42 ? BigInt(node.value) : undefined;
      case "UnaryOperation": {
        const operand = node.operator === "~" ? this.wordOf(node.subExpression) : undefined;
        return operand === undefined ? undefined : ~operand;
      }
      case "BinaryOperation": {
        const [left, right] = [this.wordOf(node.leftExpression), this.wordOf(node.rightExpression)];
        if (left === undefined || right === undefined) return undefined;
        return OPERATORS[node.operator]?.(left, right);
      }
      case "FunctionCall":
        return this.resultOf(node);
      default:
        return undefined;
    }
  }

  private resultOf(node: FunctionCall): bigint | undefined {
    const [argument] = node.arguments;
    if (node.kind === "typeConversion") return this.wordOf(argument!);
    const namespace = functionKindOf(node.expression) === "erc7201" && this.bytesOf(argument!);
    if (namespace) return rootOf(Buffer.from(namespace).toString());
    const hashed = this.hashedBy(node);
    return hashed && toBigInt(keccak(hashed));
  }
}
