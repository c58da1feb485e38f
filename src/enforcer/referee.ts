import colors from "picocolors";

import type { Hex } from "../chain/hex";
import type { Transaction } from "../chain/transaction";
import { type AssertionSet, judge, type Judgement } from "../engine/judge";
import type { Memory } from "../engine/memory";
import type { Registration } from "../engine/registration";
import { verdictOf } from "../engine/summarize";
import type { ExecutionEnv } from "../engine/trace/execute";
import { describeTrigger } from "../engine/triggers/describe";
import type { Verdict } from "../engine/verdict";
import { CredibleError } from "../errors";
import { warnOnce } from "../report/console";
import { highlight } from "../report/highlight";
import { printable, printableLines } from "../report/text";
import { describeViolation } from "../report/violation";
import type { Court } from "./court";
import { AssertionViolationError } from "./errors";
import { asPending } from "./pending-view";
import type { Submission } from "./submission";

/** A judgement, and what the mode makes of it. */
export interface Ruling {
  readonly judgement: Judgement;
  readonly verdict: Verdict;
  /** Whether the transaction may be mined. */
  readonly admitted: boolean;
  /** The registrations that were for this transaction only. */
  readonly once: readonly Registration[];
  /** Set when one of them never ran. The transaction is then not admitted, in any mode. */
  readonly unmet?: CredibleError;
}

function unmetError(
  judgement: Judgement,
  once: readonly Registration[],
): CredibleError | undefined {
  const idle = once.find(
    (registration) => !judgement.runs.some((run) => run.registration === registration),
  );
  if (idle === undefined || judgement.status === "reverted") return undefined;
  const triggers = idle.bindings.map(({ trigger }) => describeTrigger(trigger, idle.adopterAbi));
  return new CredibleError(
    `${printable(idle.label)} was registered for this transaction only, but none of its functions ran, ` +
      `so the transaction was not mined. Its triggers on ${idle.adopter} are: ${[...new Set(triggers)].join("; ")}.`,
  );
}

/** Judges with the registrations in force, and makes the outcome known. */
export class Referee {
  constructor(private readonly court: Court) {}

  assertionSet(once: readonly Registration[] = [], memory?: Memory): AssertionSet {
    const { entries } = this.court.ledger;
    return {
      registrations: [...entries.registrations, ...once],
      memory: memory ?? entries.memory,
      anomalyLevels: entries.anomalyLevels,
      strict: this.court.setup.config.strict,
    };
  }

  /** @param memory Given when earlier transactions of the same block have changed it. */
  async rule(
    transaction: Transaction,
    executionEnv: ExecutionEnv,
    once: readonly Registration[],
    memory?: Memory,
  ): Promise<Ruling> {
    const judgement = await judge(transaction, executionEnv, this.assertionSet(once, memory));
    const unmet = unmetError(judgement, once);
    const admitted = !unmet && (judgement.status !== "violated" || this.court.mode === "warn");
    return { judgement, verdict: verdictOf(judgement), admitted, once, unmet };
  }

  /** For a transaction that has gone on to the chain. */
  async accept(ruling: Ruling, hash: Hex): Promise<void> {
    const { ledger } = this.court;
    ledger.update({ memory: ruling.judgement.memory });
    for (const { id } of ruling.once) ledger.remove(id);
    this.announce(ruling, hash);
    if (ruling.judgement.status === "violated")
      await this.print(ruling, `Transaction ${hash} is mined, but violates:`);
  }

  /** For a send that is not admitted: throws, or in drop mode gives a hash that nothing will follow. */
  async turnAway(ruling: Ruling, submission: Submission): Promise<Hex> {
    if (ruling.unmet || this.court.mode !== "drop") {
      this.announce(ruling, submission.signed?.hash ?? undefined);
      throw await this.rejection(ruling);
    }
    const pending = asPending(submission);
    await this.drop(ruling, pending);
    return pending.hash;
  }

  async rejection({ judgement, verdict, unmet }: Ruling): Promise<CredibleError> {
    if (unmet && judgement.status !== "violated") return unmet;
    return new AssertionViolationError(
      await describeViolation(judgement, this.court.setup),
      verdict,
    );
  }

  async drop(ruling: Ruling, pending: { hash: Hex }): Promise<void> {
    this.announce(ruling, pending.hash, pending);
    if (ruling.judgement.status === "violated")
      await this.print(ruling, `Dropped transaction ${pending.hash}`);
  }

  /** Records the verdict, prints its logs and warnings, and tells the listeners. */
  announce({ judgement, verdict }: Ruling, hash?: Hex, dropped?: object): void {
    if (hash !== undefined) verdict.hash = hash;
    this.court.history.add({ verdict, simulated: false, dropped }, judgement);
    show(verdict);
    this.court.emit("verdict", verdict, judgement);
  }

  private async print({ judgement }: Ruling, headline: string): Promise<void> {
    const account = await describeViolation(judgement, this.court.setup);
    console.log(`${colors.red(headline)}\n${highlight(account).replace(/^/gm, "  ")}\n`);
  }
}

/** Prints what the assertions logged, as Hardhat prints a contract's logs, and any new warning. */
export function show({ runs, warnings }: Verdict): void {
  for (const line of runs.flatMap(({ logs }) => logs)) console.log(printableLines(line).join("\n"));
  warnings.forEach(warnOnce);
}
