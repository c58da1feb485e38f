import type { Storage } from "../analysis/storage";
import { toQuantity } from "../chain/hex";
import type { SolidityAssertion } from "../engine/assertion/solidity-assertion";
import { describeTrigger } from "../engine/triggers/describe";
import type { Trigger } from "../engine/triggers/trigger";
import { assertionWarnings } from "../registration/solidity";
import type { Catalog, KnownContract } from "../report/catalog";
import { functionFor, functionsOf } from "../report/decode";
import { NO_SELECTOR } from "./holes";
import { contentsOf } from "./slot-names";

export interface Coverage {
  readonly adopter: string;
  readonly stateChanging: number;
  readonly uncovered: readonly string[];
  /** The triggers that fire on effects, and so may cover more. */
  readonly otherTriggers: readonly string[];
}

export interface Inspection {
  readonly functions: readonly { readonly name: string; readonly triggers: readonly string[] }[];
  readonly problems: readonly string[];
  readonly coverage?: Coverage;
  /** A trigger in words, with the names of its function or variables. */
  readonly inWords: (trigger: Trigger) => string;
}

function selectorOf(trigger: Trigger): string | undefined {
  return "selector" in trigger ? trigger.selector : undefined;
}

function slotOf(trigger: Trigger): bigint | undefined {
  return trigger.type === "storageChange" ? trigger.slot : undefined;
}

function watchedMappings(triggers: readonly Trigger[], storage: Storage): string[] {
  return [...new Set(triggers.flatMap((trigger) => slotOf(trigger) ?? []))].flatMap((slot) =>
    contentsOf(storage, slot)
      .filter(({ isMapping }) => isMapping)
      .map(
        ({ label }) =>
          `A trigger watches slot ${toQuantity(slot)}, which never changes: the entries of the mapping ${label} lie elsewhere.`,
      ),
  );
}

function coverageOf(
  { name, abi }: KnownContract,
  triggers: readonly Trigger[],
  inWords: (trigger: Trigger) => string,
): Coverage {
  const entries = [
    ...functionsOf(abi)
      .filter(({ constant }) => !constant)
      .map((fragment) => ({ signature: fragment.format(), selector: fragment.selector })),
    ...(abi.receive ? [{ signature: "receive()", selector: NO_SELECTOR }] : []),
    ...(abi.fallback ? [{ signature: "fallback()", selector: "any" }] : []),
  ];
  const calls = triggers.filter(({ type }) => type === "call" || type === "fnCall");
  const isCovered = (selector: string): boolean =>
    calls.some((trigger) => (selectorOf(trigger) ?? selector) === selector);
  const others = triggers.filter((trigger) => !calls.includes(trigger));
  return {
    adopter: name,
    stateChanging: entries.length,
    uncovered: entries
      .filter(({ selector }) => !isCovered(selector))
      .map(({ signature }) => signature),
    otherTriggers: [...new Set(others.map(inWords))],
  };
}

/** Functions that look like assertion functions, as they take and return nothing. */
function untriggered({ abi, bindings }: SolidityAssertion): string[] {
  return functionsOf(abi)
    .filter(
      ({ name, inputs, outputs }) => name !== "triggers" && inputs.length + outputs.length === 0,
    )
    .filter(({ selector }) => !bindings.some(({ fn }) => fn === selector))
    .map(({ name }) => `${name}() has no trigger, so it never runs.`);
}

export function inspectAssertion(
  assertion: SolidityAssertion,
  catalog: Catalog,
  adopter?: KnownContract,
  storage?: Storage,
): Inspection {
  const { bindings } = assertion;
  const triggers = bindings.map(({ trigger }) => trigger);
  const named = (selector: string): string =>
    (adopter?.abi.getFunction(selector) ?? functionFor(catalog, selector))?.format() ?? selector;
  const inWords = (trigger: Trigger): string => {
    const selector = selectorOf(trigger);
    const words = describeTrigger(trigger);
    const slot = slotOf(trigger);
    const contents = storage && slot !== undefined ? contentsOf(storage, slot) : [];
    if (contents.length > 0) return `${words} (${contents.map(({ label }) => label).join(", ")})`;
    return selector ? words.replace(selector, () => named(selector)) : words;
  };

  // Behind a fallback there may be functions that the ABI does not show.
  const missing = [...new Set(triggers.map(selectorOf))].flatMap((selector) =>
    adopter &&
    !adopter.abi.fallback &&
    selector &&
    selector !== NO_SELECTOR &&
    !adopter.abi.getFunction(selector)
      ? [`A trigger waits for ${named(selector)}, which ${adopter.name} does not have.`]
      : [],
  );
  const warnings = assertionWarnings(assertion).map((warning) =>
    warning.slice(`${assertion.name}: `.length),
  );
  return {
    functions: [...new Set(bindings.map(({ fn }) => fn))].map((selector) => ({
      name: assertion.functionName(selector),
      triggers: bindings.filter(({ fn }) => fn === selector).map(({ trigger }) => inWords(trigger)),
    })),
    problems: [
      ...warnings,
      ...untriggered(assertion),
      ...missing,
      ...(storage ? watchedMappings(triggers, storage) : []),
    ],
    coverage: adopter && coverageOf(adopter, triggers, inWords),
    inWords,
  };
}
