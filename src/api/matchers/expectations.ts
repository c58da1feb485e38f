// What the matchers expect of an outcome. Each function returns its complaint, or nothing.
import type { VerdictRun } from "../../engine/verdict";
import { printable, wrap } from "../../report/text";
import type { Outcome } from "./outcome";
import { sightings } from "./sightings";

export interface Expectation {
  /** A label, an assertion contract or a function, or one of the first two and `.fn`. */
  readonly name?: string;
  readonly negated: boolean;
  reason?: string | RegExp;
  /** Whether another matcher of the chain expects a violation. */
  readonly violationExpected?: () => boolean;
}

/** An assertion function, with all that it can be called by. */
interface Named {
  readonly label: string;
  readonly contracts: readonly string[];
  readonly fn: string;
}

function answersTo(name: string | undefined, { label, contracts, fn }: Named): boolean {
  return (
    name === undefined ||
    name === fn ||
    [label, ...contracts].some((owner) => name === owner || name === `${owner}.${fn}`)
  );
}

/**
 * A run does not name its contract, and a label may have stood for another one in an earlier test.
 * So it is the one in force or, for a registration that is gone, the label's latest.
 */
function contractsOf({ registrations }: Outcome, { label, adopter, fn }: VerdictRun): string[] {
  const inForce = registrations.filter(
    (each) =>
      each.label === label &&
      (each.every !== undefined || each.adopter.toLowerCase() === adopter.toLowerCase()) &&
      each.triggers.some((trigger) => trigger.fn === fn),
  );
  if (inForce.length > 0) return inForce.map(({ assertion }) => assertion);
  const known = [...(sightings.names.get(label) ?? [])];
  return known
    .filter(([, functions]) => functions.has(fn))
    .map(([contract]) => contract)
    .slice(-1);
}

function runsOf(outcome: Outcome, name?: string): VerdictRun[] {
  return (outcome.verdict?.runs ?? []).filter((run) =>
    answersTo(name, { ...run, contracts: contractsOf(outcome, run) }),
  );
}

function failedOf(runs: readonly VerdictRun[]): VerdictRun[] {
  return runs.filter(({ outcome }) => outcome !== "passed");
}

function listed(runs: readonly VerdictRun[]): string {
  const each = runs.map(
    ({ label, fn, reason }) => `${label}.${fn}${reason === undefined ? "" : ` (${reason})`}`,
  );
  return printable([...new Set(each)].join(", "));
}

/** A misspelt name would make a negated matcher pass for ever. */
function unknownName(outcome: Outcome, name?: string): string | undefined {
  if (name === undefined || runsOf(outcome, name).length > 0) return undefined;
  const known = [...sightings.names].flatMap(([label, contracts]) =>
    [...contracts].flatMap(([contract, functions]) =>
      [...functions].map((fn) => ({ label, contracts: [contract], fn })),
    ),
  );
  if (known.some((each) => answersTo(name, each))) return undefined;
  const labels = [...new Set(outcome.registrations.map(({ label }) => label))];
  return `no assertion has that name. In force: ${printable(labels.join(", ")) || "none"}`;
}

/** The matcher can say nothing either way. */
function undecidable(outcome: Outcome, name?: string): string | undefined {
  const { verdict, reverted, registrations } = outcome;
  if (verdict === undefined && reverted === undefined && registrations.length > 0) {
    return (
      "it has no verdict. It still waits in the mempool, or was sent before anything was registered. " +
      "With automine off, mine a block first"
    );
  }
  return unknownName(outcome, name);
}

/** Nothing when the named property has judged the revert, or when any forbids it. */
function revertedByItself(outcome: Outcome, name?: string): string | undefined {
  const { reverted } = outcome;
  const runs = runsOf(outcome, name);
  if ((name === undefined ? failedOf(runs) : runs).length > 0) return undefined;
  return reverted && `it reverted by itself, so no assertion ran: ${printable(reverted)}`;
}

/** Says which triggers exist. The calls that were seen follow in the explanation. */
function nothingRan({ registrations }: Outcome, name?: string): string {
  if (registrations.length === 0) return "no assertion is registered";
  const lines = registrations.flatMap(({ label, adopter, assertion, triggers }) => {
    const wanted = triggers.filter(({ fn }) =>
      answersTo(name, { label, contracts: [assertion], fn }),
    );
    if (wanted.length === 0) return [];
    return [
      ...wrap(`${label} on ${adopter}`, "  "),
      ...wanted.flatMap(({ fn, trigger }) => wrap(`${fn}: ${trigger}`, "    ", "      ")),
    ];
  });
  if (lines.length === 0) return "that assertion is not in force";
  return `nothing was triggered.\n\nTriggers\n${lines.join("\n")}`;
}

/** As in `revertedWith`, a text must be the whole reason. A custom error also answers to its name. */
function hasReason({ reason = "", revertData = "" }: VerdictRun, wanted: string | RegExp): boolean {
  if (typeof wanted !== "string") return reason.search(wanted) !== -1;
  return (
    reason === wanted || (!revertData.startsWith("0x08c379a0") && reason.startsWith(`${wanted}(`))
  );
}

export function violationComplaint(
  outcome: Outcome,
  { name, negated, reason }: Expectation,
): string | undefined {
  // Even when negated: a test whose transaction reverts has shown nothing about the assertion.
  const obstacle = undecidable(outcome, name) ?? revertedByItself(outcome, name);
  if (obstacle) return obstacle;
  const runs = runsOf(outcome, name);
  const failed = failedOf(runs);
  if (negated) return failed.length > 0 ? `it violated ${listed(failed)}` : undefined;
  if (failed.some((run) => reason === undefined || hasReason(run, reason))) return undefined;
  const others = failed.length > 0 ? failed : failedOf(runsOf(outcome));
  if (others.length > 0) return `it violated ${listed(others)}`;
  return runs.length > 0 ? `it passed ${listed(runs)}` : nothingRan(outcome, name);
}

export function passComplaint(
  outcome: Outcome,
  { name, negated, violationExpected }: Expectation,
): string | undefined {
  const obstacle = undecidable(outcome, name);
  if (obstacle) return obstacle;
  const runs = runsOf(outcome, name);
  // Another assertion's violation stops the transaction all the same, so it must not go unnoticed.
  const failed = failedOf(negated || violationExpected?.() ? runs : runsOf(outcome));
  if (negated)
    return runs.length > 0 && failed.length === 0 ? `it passed ${listed(runs)}` : undefined;
  if (failed.length > 0) return `it violated ${listed(failed)}`;
  return (
    revertedByItself(outcome, name) ?? (runs.length > 0 ? undefined : nothingRan(outcome, name))
  );
}
