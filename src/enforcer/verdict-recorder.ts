import colors from "picocolors";

import type { Hex } from "../chain/hex";
import type { Instance } from "../engine/instances";
import type { Judgement } from "../engine/judge";
import type { Verdict } from "../engine/verdict";
import type { CredibleError } from "../errors";
import { warnOnce } from "../report/console";
import { highlight } from "../report/highlight";
import type { ReportContext } from "../report/report-context";
import { printableLines } from "../report/text";
import { describeViolation } from "../report/violation";
import { asPending } from "./dropped-transaction";
import { AssertionViolationError } from "./errors";
import type { Events } from "./events";
import type { Action } from "./mode-policy";
import type { Submission } from "./parse-send-request";
import type { RegistrationStore } from "./registration-store";
import type { Judged } from "./transaction-judge";
import type { VerdictHistory } from "./verdict-history";

/** Waffle's `reverted` and other matchers look for this word in an error's message. */
const REVERTED = "The send was reverted, and nothing was mined.";

/** Prints what the assertions logged, as Hardhat prints a contract's logs, and any new warning. */
function print({ runs, warnings }: Verdict): void {
  for (const line of runs.flatMap(({ logs }) => logs)) console.log(printableLines(line).join("\n"));
  warnings.forEach(warnOnce);
}

/** Makes the outcome of a transaction known: to the history, the terminal and the listeners. */
export class VerdictRecorder {
  /** Those that the next send's verdict will carry. */
  private readonly warnings: string[] = [];

  constructor(
    private readonly store: RegistrationStore,
    private readonly history: VerdictHistory,
    private readonly events: Events,
    private readonly context: ReportContext,
  ) {}

  /** Warns now, and in the next verdict, of something that happened between two sends. */
  warn(warning: string): void {
    warnOnce(warning);
    this.warnings.push(warning);
  }

  /** For a transaction that has gone on to the chain. */
  async included(judged: Judged, hash?: Hex): Promise<void> {
    const { judgement, verdict, once } = judged;
    const { memory } = judgement;
    if (!judged.ranOtherwise && memory !== this.store.entries.memory) this.store.update({ memory });
    for (const { id } of once) this.store.remove(id);
    this.instances(judgement.instances.filter(({ created }) => created));
    this.record(judged, hash);
    if (verdict.status !== "violated") return;
    const by = verdict.enforced ? "" : " by a builder that runs no assertions";
    await this.printViolation(judgement, `Transaction ${hash} is mined${by}, but violates:`);
  }

  /** For a send that is not passed on: throws, or gives a hash that no receipt will follow. */
  async refused(judged: Judged, submission: Submission, action: Action): Promise<Hex> {
    if (action !== "drop") {
      this.record(judged, submission.signed?.hash ?? undefined);
      throw await this.errorFor(judged);
    }
    const pending = asPending(submission);
    await this.dropped(judged, pending);
    return pending.hash;
  }

  /** @param pending What `eth_getTransactionByHash` goes on answering for it. */
  async dropped(judged: Judged, pending: { hash: Hex }): Promise<void> {
    this.record(judged, pending.hash, pending);
    if (judged.verdict.status === "violated")
      await this.printViolation(judged.judgement, `Dropped transaction ${pending.hash}`);
  }

  /** For a transaction that was mined without being executed here, since it can reach no assertion. */
  skipped(hash: Hex, success: boolean, judgeLater: () => Promise<Judgement>): void {
    const verdict: Verdict = {
      status: success ? "skipped" : "reverted",
      runs: [],
      warnings: this.warnings.splice(0),
      enforced: this.store.entries.builder === "credible",
      hash,
    };
    this.history.add({ verdict, simulated: false }, judgeLater);
    this.events.emit("verdict", verdict);
  }

  /** For a transaction that has joined the mempool, and gets its verdict when it is mined. */
  waiting(hash: Hex): void {
    this.history.sentUnjudged(hash);
  }

  simulated({ judgement, verdict }: Judged): void {
    this.instances(judgement.instances.filter(({ created }) => !created));
    this.history.add({ verdict, simulated: true }, judgement);
    print(verdict);
    this.events.emit("simulated", verdict, judgement);
  }

  instances(found: readonly Instance[]): void {
    if (found.length === 0) return;
    const instances = found.map(({ of, address }) => ({ label: of.template.label, address }));
    this.events.emit("instances", instances);
  }

  private record({ judgement, verdict }: Judged, hash?: Hex, dropped?: object): void {
    if (hash !== undefined) verdict.hash = hash;
    verdict.warnings.push(...this.warnings.splice(0));
    this.instances(judgement.instances.filter(({ created }) => !created));
    this.history.add({ verdict, simulated: false, dropped }, judgement);
    print(verdict);
    this.events.emit("verdict", verdict, judgement);
  }

  private async errorFor({ judgement, verdict, unmet }: Judged): Promise<CredibleError> {
    if (unmet && verdict.status !== "violated") return unmet;
    const violation = await describeViolation(judgement, this.context);
    return new AssertionViolationError(`${violation}\n${REVERTED}`, verdict);
  }

  private async printViolation(judgement: Judgement, headline: string): Promise<void> {
    const account = await describeViolation(judgement, this.context);
    console.log(`${colors.red(headline)}\n${highlight(account).replace(/^/gm, "  ")}\n`);
  }
}
