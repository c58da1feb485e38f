// The classes of contracts, functions and storage variables.
import type { FunctionDefinition } from "solidity-ast";

import { analysisOf } from "../../analysis/analysis";
import { type Contract, isConcrete } from "../../analysis/compilation";
import type { Context } from "../../analysis/contexts";
import { reachableFrom } from "../../analysis/control-flow";
import { selectorOf } from "../../analysis/entry-points";
import type { Fn } from "../../analysis/ir";
import { reachableWithoutSenderCheck } from "../../analysis/sender-checks";
import type { Variable } from "../../analysis/storage";
import { type Classes, codeAt, collection, flag, integer, object, ofKind, text } from "./class";

function contextsOf(fn: Fn): readonly Context[] {
  return analysisOf(fn.contract).contextsOf(fn);
}

function written({ definition }: Fn): FunctionDefinition | undefined {
  return definition.nodeType === "FunctionDefinition" ? definition : undefined;
}

function signatureOf(fn: Fn): string {
  return fn.isExternallyCallable ? fn.contract.compilation.signatureOf(written(fn)!) : "";
}

export const DECLARATION_CLASSES: Classes = {
  Contract: {
    has: ofKind("contract"),
    properties: {
      name: text(({ definition }: Contract) => definition.name),
      filepath: text(({ file }: Contract) => file),
      kind: text(({ definition }: Contract) => definition.contractKind),
      isContract: flag(({ definition }: Contract) => definition.contractKind === "contract"),
      isInterface: flag(({ definition }: Contract) => definition.contractKind === "interface"),
      isLibrary: flag(({ definition }: Contract) => definition.contractKind === "library"),
      isConcrete: flag(isConcrete),
      isAbstract: flag((contract: Contract) => !isConcrete(contract)),
      superClasses: collection("SuperClasses"),
    },
    yields: {
      Function: (contract: Contract) => analysisOf(contract).functions,
      StorageVar: (contract: Contract) => analysisOf(contract).storage.variables,
      ...codeAt((contract: Contract) =>
        analysisOf(contract).contexts.flatMap(({ sites }) => sites),
      ),
    },
  },
  SuperClasses: {
    yields: {
      Contract: (contract: Contract) => contract.compilation.linearization(contract).slice(1),
    },
  },

  Function: {
    has: ofKind("function"),
    properties: {
      name: text(({ name }: Fn) => name),
      signature: text(signatureOf),
      selector: text((fn: Fn) => selectorOf(fn) ?? ""),
      isExternallyCallable: flag((fn: Fn) => fn.isExternallyCallable),
      isConstructor: flag((fn: Fn) => fn.isConstructor),
      isEntrypoint: flag(
        (fn: Fn) => fn.isExternallyCallable || contextsOf(fn).some((each) => each.isEntry),
      ),
      visibility: text(
        (fn: Fn) => written(fn)?.visibility ?? (fn.isConstructor ? "public" : "private"),
      ),
      mutability: text((fn: Fn) => written(fn)?.stateMutability ?? "nonpayable"),
      contract: object("Contract", ({ contract }: Fn) => contract),
      definingContractName: text(({ definedIn }: Fn) => definedIn?.definition.name ?? ""),
      reachable: collection("Reachable"),
      reachableWithoutSenderCheck: collection("ReachableWithoutSenderCheck"),
    },
    yields: {
      Parameter: ({ parameters }: Fn) => parameters,
      ...codeAt((fn: Fn) => contextsOf(fn).flatMap(({ sites }) => sites)),
    },
  },
  Reachable: {
    yields: {
      Function: (fn: Fn) => [fn, ...reachableFrom(contextsOf(fn)).map(({ context }) => context.fn)],
      ...codeAt((fn: Fn) => reachableFrom(contextsOf(fn))),
    },
  },
  ReachableWithoutSenderCheck: {
    yields: codeAt((fn: Fn) =>
      reachableWithoutSenderCheck(analysisOf(fn.contract), contextsOf(fn)),
    ),
  },

  StorageVar: {
    has: ofKind("variable"),
    properties: {
      name: text(({ name }: Variable) => name),
      contract: object("Contract", ({ contract }: Variable) => contract),
      declaringContract: object(
        "Contract",
        ({ declaredIn, contract }: Variable) => declaredIn ?? contract,
      ),
      getterSignature: text(({ contract, declaration }: Variable) =>
        declaration ? contract.compilation.signatureOf(declaration) : "",
      ),
      visibility: text(({ declaration }: Variable) =>
        declaration?.visibility === "public" ? "public" : "private",
      ),
      slot: integer(({ slot }: Variable) => slot),
      offset: integer(({ offset }: Variable) => offset),
    },
  },
};
