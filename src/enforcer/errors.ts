import type { Verdict } from "../engine/verdict";
import { CredibleError } from "../errors";

/** The rejection of a violating send. Clients decode it as they do any revert. */
export class AssertionViolationError extends CredibleError {
  /** JSON-RPC's code for a revert, which viem looks for. */
  readonly code = 3;
  /** The revert data of the first run that failed. */
  readonly data: string;
  declare readonly verdict: Verdict;

  constructor(message: string, verdict: Verdict) {
    super(message);
    this.data = verdict.runs.find(({ outcome }) => outcome !== "passed")?.revertData ?? "0x";
    // Hidden from serializers, which choke on its bigints.
    Object.defineProperty(this, "verdict", { value: verdict });
  }
}

/** What was mined is not what was judged, so the verdict cannot be trusted. */
export class DivergenceError extends CredibleError {
  constructor(
    { subject, text }: { readonly subject: string; readonly text: string },
    remedy = "Another plugin may have changed the network behind its provider; if none did, " +
      "this is a fault in hardhat-credible, so please report it.",
  ) {
    super(`${subject} was mined, but its verdict cannot be trusted: ${text}. ${remedy}`);
  }
}
