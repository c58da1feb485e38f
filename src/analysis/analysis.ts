import { CredibleError } from "../errors";
import type { Contract } from "./compilation";
import { type Context, type Site, solveContexts } from "./contexts";
import type { Fn, Op } from "./ir";
import { lowerContract } from "./lowering/functions";
import { getOrAdd, memoized } from "./memo";
import { Storage } from "./storage";

/** All that is known of one contract, with what it inherits and the libraries that it calls. */
export class Analysis {
  readonly storage: Storage;
  readonly functions: readonly Fn[];
  readonly contexts: readonly Context[];
  private readonly contextsByFunction = new Map<Fn, Context[]>();

  constructor(readonly contract: Contract) {
    const { functions, entries, referenced } = lowerContract(contract);
    this.storage = new Storage(contract);
    this.functions = functions;
    this.contexts = solveContexts(entries, referenced, this.storage);
    for (const context of this.contexts)
      getOrAdd(this.contextsByFunction, context.fn, () => []).push(context);
  }

  contextsOf(fn: Fn): readonly Context[] {
    return this.contextsByFunction.get(fn) ?? [];
  }

  sitesOf(op: Op): Site[] {
    return this.contextsOf(op.fn).flatMap(({ sites }) =>
      sites[op.index]?.op === op ? sites[op.index]! : [],
    );
  }

  /** The functions of this contract that a call may run. */
  calleesOf(op: Op): Fn[] {
    if (!op.call?.callee) return [];
    return [...new Set(this.sitesOf(op).flatMap(({ callees }) => callees.map(({ fn }) => fn)))];
  }
}

export const analysisOf = memoized((contract: Contract): Analysis => {
  try {
    return new Analysis(contract);
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes("call stack"))) throw error;
    throw new CredibleError(
      `The calls or expressions of ${contract.definition.name} nest past the depth that the analysis can follow.`,
    );
  }
});
