// The classes of values, their uses and slices.
import { analysisOf } from "../../analysis/analysis";
import type { Access } from "../../analysis/contexts";
import { dataFlowOf, type Slice } from "../../analysis/data-flow";
import { type Op, originsOf, type Value } from "../../analysis/ir";
import { memoized } from "../../analysis/memo";
import { type Class, type Classes, codeAt, collection, integer, object, ofKind } from "./class";
import { contractOf, type Operand } from "./objects";

type Sliced = Op | Access | Value | Operand;

export const SLICES = {
  forwardSlices: collection("ForwardSlices"),
  backwardSlices: collection("BackwardSlices"),
  interprocForwardSlices: collection("ForwardSlices"),
  interprocBackwardSlices: collection("BackwardSlices"),
};

function sliceOf(subject: Sliced, direction: "forward" | "backward"): Slice {
  const flow = dataFlowOf(analysisOf(contractOf(subject)));
  const slice = (values: readonly Value[]): Slice =>
    direction === "forward" ? flow.forwardSlice(values) : flow.backwardSlice(values);
  if (subject.kind === "value") return slice([subject]);
  if ("value" in subject) return slice([subject.value]);
  const op = "op" in subject ? subject.op : subject;
  if (direction === "forward") return slice(op.results);
  // What a read gives was influenced by the writes to its location too.
  const { ops, values } = slice(op.reads ? [...op.operands, ...op.results] : op.operands);
  return { ops: new Set([...ops].filter((each) => each !== op)), values };
}

function slices(direction: "forward" | "backward"): Class {
  return {
    yields: {
      Parameter: (subject: Sliced) => sliceOf(subject, direction).values,
      ...codeAt((subject: Sliced) => {
        const analysis = analysisOf(contractOf(subject));
        return [...sliceOf(subject, direction).ops].flatMap((op) => analysis.sitesOf(op));
      }),
    },
  };
}

const operandsOf = memoized((op: Op): Operand[] =>
  op.operands.map((value, index) => ({ kind: "use", op, index, value })),
);

function usesOf(value: Value): Operand[] {
  const uses = dataFlowOf(analysisOf(value.fn.contract)).usesOf(value);
  return uses.map(({ user, index }) => operandsOf(user)[index]!);
}

export const VALUE_CLASSES: Classes = {
  Value: {
    has: ofKind("value"),
    properties: { ...SLICES, source: collection("Source") },
    yields: { Use: usesOf },
  },
  Parameter: {
    base: "Value",
    has: ({ role }: Value) => role === "parameter",
    properties: {
      function: object("Function", ({ fn }: Value) => fn),
      argIndex: integer(({ index }: Value) => index),
      paramIndex: integer(({ index }: Value) => index),
    },
  },
  Result: {
    base: "Value",
    has: ({ role }: Value) => role === "result",
    properties: {
      resultIndex: integer(({ index }: Value) => index),
      definingExpression: object("Expression", ({ op }: Value) => op!),
    },
  },
  Results: { yields: { Value: ({ results }: Op) => results } },
  Source: {
    yields: { Expression: (value: Value) => originsOf(value).flatMap(({ op }) => op ?? []) },
  },
  ForwardSlices: slices("forward"),
  BackwardSlices: slices("backward"),
  Use: {
    has: ofKind("use"),
    properties: {
      user: object("Expression", ({ op }: Operand) => op),
      argIndex: integer(({ index }: Operand) => index),
    },
  },
  CallArgument: {
    has: ofKind("argument"),
    properties: {
      ...SLICES,
      value: object("Value", ({ value }: Operand) => value),
      argIndex: integer(({ index }: Operand) => index),
    },
  },
};
