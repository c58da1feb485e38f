import type { Transaction } from "../chain/transaction";
import { judge, type Judgement } from "../engine/judge";
import type { Memory } from "../engine/memory";
import type { Registration } from "../engine/registration";
import { verdictOf } from "../engine/summarize";
import type { ExecutionEnv } from "../engine/trace/execute";
import { describeTrigger } from "../engine/triggers/describe";
import type { Verdict } from "../engine/verdict";
import { CredibleError } from "../errors";
import type { Project } from "../project/project";
import { printable } from "../report/text";
import { nameUnguarded } from "../report/unguarded";
import type { RegistrationStore } from "./registration-store";

/** A transaction with its verdict. */
export interface Judged {
  readonly judgement: Judgement;
  readonly verdict: Verdict;
  /** The registrations that were for this transaction only. */
  readonly once: readonly Registration[];
  /** Set when one of them never ran. The transaction is then not sent, in any mode. */
  readonly unmet?: CredibleError;
  /** Set when it was mined otherwise than `judgement` has it, so that nothing is to be remembered. */
  ranOtherwise?: boolean;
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

/** Runs the engine with the registrations that are in force. */
export class TransactionJudge {
  constructor(
    private readonly store: RegistrationStore,
    private readonly project: Project,
  ) {}

  /** @param memory Given when earlier transactions of the same block have changed it. */
  async judge(
    transaction: Transaction,
    executionEnv: ExecutionEnv,
    once: readonly Registration[],
    memory?: Memory,
  ): Promise<Judged> {
    const judgement = await judge(transaction, executionEnv, this.store.assertionSet(once, memory));
    const verdict = verdictOf(judgement);
    if (judgement.unguarded) verdict.unguarded = await nameUnguarded(judgement, this.project);
    return { judgement, verdict, once, unmet: unmetError(judgement, once) };
  }
}
