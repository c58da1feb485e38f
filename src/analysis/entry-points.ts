import type { FunctionDefinition } from "solidity-ast";

import type { Analysis } from "./analysis";
import { closure } from "./closure";
import type { Context, Site } from "./contexts";
import { reachableFrom } from "./control-flow";
import { type Fn, originsOf } from "./ir";
import { locationOf, type Place } from "./storage";

/** The functions by which ERC-20, 721, 777, 1155 and 1363 tokens move. */
const TOKEN_TRANSFERS = new Set([
  ...["a9059cbb", "23b872dd", "42842e0e", "b88d4fde", "f242432a", "2eb2c2d6"],
  ...["9bd9bbc6", "62ad1b83", "1296ee62", "4000aea0", "d8fbe994", "c1d34b89"],
]);

/** What one external call to a contract may do, with the calls that it makes to `this`. */
export interface EntryPoint {
  readonly context: Context;
  /** `receive()` and `fallback()` are named as if they were functions. */
  readonly signature: string;
  /** Without `0x`. Nothing for `receive` and `fallback`. */
  readonly selector?: string;
  readonly mutability: FunctionDefinition["stateMutability"];
  readonly writes: readonly Place[];
  readonly writesUnknown: boolean;
  readonly sendsEther: boolean;
  /** "perhaps" when it makes a call that can change state, but names no transfer. */
  readonly sendsTokens: "yes" | "perhaps" | "no";
  /** The selectors that it calls on `this`. */
  readonly selfCalls: readonly string[];
}

export function selectorOf({ definition, isExternallyCallable }: Fn): string | undefined {
  return isExternallyCallable ? (definition as FunctionDefinition).functionSelector : undefined;
}

function selfCallOf({ op, target }: Site): string | undefined {
  const address = op.kind === "externalCall" ? op.call!.address : undefined;
  const isThis = address && originsOf(address).every((origin) => origin.op?.kind === "addressThis");
  return isThis ? target?.selector : undefined;
}

function tokensSentBy(sites: readonly Site[]): EntryPoint["sendsTokens"] {
  const calls = sites.filter(
    (site) =>
      (site.op.kind === "externalCall" || site.op.kind === "creation") &&
      !site.op.call!.callee &&
      !site.op.call!.isSend &&
      site.op.call!.opcode !== "staticcall",
  );
  if (calls.some(({ target }) => TOKEN_TRANSFERS.has(target?.selector ?? ""))) return "yes";
  return calls.some((site) => selfCallOf(site) === undefined) ? "perhaps" : "no";
}

export function entryPointsOf(analysis: Analysis): EntryPoint[] {
  const entries = analysis.contexts.filter(({ isEntry, fn }) => isEntry && fn.isExternallyCallable);
  const selfCallsIn = (sites: Site[]): string[] => sites.flatMap((site) => selfCallOf(site) ?? []);
  const calledBy = (context: Context): Context[] => {
    const selectors = selfCallsIn(reachableFrom([context]));
    return entries.filter(({ fn }) => selectors.includes(selectorOf(fn) ?? ""));
  };
  return entries.map((context) => {
    const definition = context.fn.definition as FunctionDefinition;
    const sites = reachableFrom([...closure([context], calledBy)]);
    const writes = sites.flatMap(({ accesses }) => accesses.filter(({ kind }) => kind === "write"));
    const places = writes.flatMap(({ place }) => place ?? []);
    const isBlind = writes.some(({ op }) => op.kind === "externalCall");
    return {
      context,
      signature: analysis.contract.compilation.signatureOf(definition) || `${context.fn.name}()`,
      selector: definition.functionSelector,
      mutability: definition.stateMutability,
      writes: [
        ...new Map(
          places.map((place) => [`${place.variable.slot}:${locationOf(place)}`, place]),
        ).values(),
      ],
      writesUnknown: places.length < writes.length,
      sendsEther: isBlind || sites.some(({ sendsEther }) => sendsEther),
      sendsTokens: tokensSentBy(sites),
      selfCalls: [...new Set(selfCallsIn(sites))],
    };
  });
}
