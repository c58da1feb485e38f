// What a query's variables hold, and where each such thing lies in the source.
import { type Contract, type SourceRange } from "../../analysis/compilation";
import type { Access, Site } from "../../analysis/contexts";
import type { Fn, Op, Value } from "../../analysis/ir";
import { locationOf, type Variable } from "../../analysis/storage";

/** A value among the operands of an operation, or among the arguments of a call. */
export interface Operand {
  readonly kind: "use" | "argument";
  readonly op: Op;
  readonly index: number;
  readonly value: Value;
}

export interface Path {
  readonly kind: "path";
  readonly sites: readonly Site[];
}

export type CodeObject = Contract | Fn | Variable | Op | Access | Value | Operand | Path;

const LINES_NAMED = 12;

export function contractOf(object: CodeObject): Contract {
  if (object.kind === "contract") return object;
  if (object.kind === "path") return object.sites[0]!.op.fn.contract;
  if ("contract" in object) return object.contract;
  return "fn" in object ? object.fn.contract : object.op.fn.contract;
}

function srcOf(object: CodeObject): string {
  if (object.kind === "path") return object.sites[0]!.op.src;
  if ("definition" in object) return object.definition.src;
  return "src" in object ? object.src : object.op.src;
}

export function rangeOf(object: CodeObject): SourceRange {
  return contractOf(object).compilation.rangeOf(srcOf(object));
}

export function locationOfAccess({ place }: Access): string {
  return place ? locationOf(place) : "";
}

function nameOfPath({ sites }: Path): string {
  const lines = sites
    .filter(({ op }) => op.kind !== "join")
    .map(({ op }) => rangeOf(op).line)
    .filter((line, at, all) => line !== all[at - 1]);
  const shown =
    lines.length > LINES_NAMED ? [...lines.slice(0, LINES_NAMED - 1), "...", lines.at(-1)] : lines;
  return `${sites[0]!.op.fn.name}, by lines ${shown.join(" ")}`;
}

export function nameOf(object: CodeObject): string {
  const { compilation } = contractOf(object);
  switch (object.kind) {
    case "contract":
      return object.definition.name;
    case "function":
    case "variable":
      return object.name;
    case "read":
    case "write":
      return locationOfAccess(object);
    case "path":
      return nameOfPath(object);
    case "argument":
      return compilation.excerptOf(object.value.src);
    case "value":
      return object.name || compilation.excerptOf(object.src);
    default:
      return compilation.excerptOf(srcOf(object));
  }
}
