// The classes of calls.
import { analysisOf } from "../../analysis/analysis";
import { type Contract, isConcrete } from "../../analysis/compilation";
import { selectorOf } from "../../analysis/entry-points";
import type { Fn, FunctionId, Op } from "../../analysis/ir";
import { PRECOMPILES } from "../../analysis/lowering/calls";
import { getOrAdd, memoized } from "../../analysis/memo";
import { toAddress } from "../../chain/hex";
import { type Classes, collection, flag, object, ofKind, type Scope, text } from "./class";
import { sitesOf } from "./code";
import type { Operand } from "./objects";

const argumentsOf = memoized((op: Op): Operand[] =>
  op.call!.arguments.map((value, index) => ({ kind: "argument", op, index, value })),
);

/** The function that a call names, if that is the same for every caller. */
function targetOf(op: Op): FunctionId | undefined {
  const [first, ...others] = sitesOf(op).map(({ target }) => target);
  return others.every((each) => each?.selector === first?.selector) ? first : undefined;
}

function entriesOf(contract: Contract, { budget }: Scope): Fn[] {
  budget.checkTime();
  return analysisOf(contract).functions.filter((fn) => fn.isExternallyCallable);
}

/** Every function that a call from outside can begin with, by selector. */
const entriesIn = memoized((scope: Scope) => {
  const entries = new Map<string | undefined, Fn[]>();
  for (const contract of scope.allContracts.filter(isConcrete)) {
    if (contract.definition.contractKind === "library") continue;
    for (const fn of entriesOf(contract, scope))
      getOrAdd(entries, selectorOf(fn), () => []).push(fn);
  }
  return entries;
});

function calleesOf(op: Op): Fn[] {
  return analysisOf(op.fn.contract).calleesOf(op);
}

function externalCalleesOf(op: Op, scope: Scope): Fn[] {
  if (op.call!.callee) return calleesOf(op);
  const entries = entriesIn(scope);
  if (op.call!.isSend) return entries.get(undefined) ?? [];
  const selectors = new Set(sitesOf(op).map(({ target }) => target?.selector));
  if (selectors.has(undefined)) return [...entries.values()].flat();
  return [...selectors].flatMap((selector) => entries.get(selector) ?? []);
}

const sendsEther = flag((op: Op) => sitesOf(op).some((site) => site.sendsEther));

export const CALL_CLASSES: Classes = {
  ExternalCall: {
    base: "Expression",
    has: ofKind("externalCall"),
    properties: {
      signature: text((op: Op) => targetOf(op)?.signature ?? ""),
      name: text((op: Op) => targetOf(op)?.signature.split("(")[0] ?? ""),
      selector: text((op: Op) => targetOf(op)?.selector ?? ""),
      callees: collection("Callees"),
      isLowLevelCall: flag(({ call }: Op) => call!.isLowLevel === true),
      isSend: flag(({ call }: Op) => call!.isSend === true),
      isLibraryCall: flag(({ call }: Op) => call!.callee !== undefined),
      sendsEther,
      kind: text(({ call }: Op) => call!.opcode!),
      isCall: flag(({ call }: Op) => call!.opcode === "call"),
      isStaticcall: flag(({ call }: Op) => call!.opcode === "staticcall"),
      isDelegatecall: flag(({ call }: Op) => call!.opcode === "delegatecall"),
      address: object("Value", ({ call }: Op) => call!.address!),
    },
    yields: { CallArgument: argumentsOf },
  },
  Callees: { yields: { Function: externalCalleesOf } },
  InternalCall: {
    base: "Expression",
    has: ofKind("internalCall"),
    properties: {
      // A pointer that no function was ever put in can only fail, and so stays where it is.
      callee: object("Function", (op: Op) => calleesOf(op)[0] ?? op.fn),
      callees: collection("Callees"),
    },
    yields: { CallArgument: argumentsOf },
  },
  PrecompileCall: {
    base: "Expression",
    has: ofKind("precompileCall"),
    properties: {
      address: text(({ call }: Op) => toAddress(call!.precompile!)),
      name: text(({ call }: Op) => PRECOMPILES.get(call!.precompile!)!),
    },
    yields: { CallArgument: argumentsOf },
  },
  ContractCreation: {
    base: "Expression",
    has: ofKind("creation"),
    properties: { sendsEther },
    yields: { CallArgument: argumentsOf },
  },
};
