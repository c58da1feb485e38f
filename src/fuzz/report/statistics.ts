import { getAddress } from "ethers";

import { toHex } from "../../chain/hex";
import type { Ending } from "../../engine/evm/frame-results";
import type { Judgement } from "../../engine/judge";
import { failureReason } from "../../engine/revert-reason";
import { type Action, titleOf } from "../setup/target-functions";
import type { ResolvedSetup } from "../setup/resolve-setup";
import type { FuzzedAssertion, FuzzedFunction } from "../types";
import type { BaseChain } from "../execution/base-chain";

/** How many kinds of revert are told apart for one function, and how many warnings are kept. */
const MOST_KINDS = 32;
/** After so many failures and no success, bad luck is an unlikely cause. */
const ENOUGH_FAILURES = 10;

interface Row extends FuzzedFunction {
  readonly failures: Map<string, { count: number; readonly example: Ending | string }>;
}

/** Reverts are of one kind when they have the same message, or the same custom error. */
function kindOf(failure: Ending | string): string {
  if (typeof failure === "string") return failure;
  const data = toHex(failure.output);
  return data.startsWith("0x08c379a0")
    ? data
    : `${data.slice(0, 10)} ${data === "0x" && failure.error}`;
}

export function failureText(failure: Ending | string, { targets, catalog }: ResolvedSetup): string {
  if (typeof failure === "string") return failure;
  const selector = toHex(failure.output.subarray(0, 4));
  const abis = [
    ...catalog.candidates(
      selector,
      targets.map(({ abi }) => abi),
    ),
  ];
  return failureReason(
    failure,
    abis.find((abi) => selector.length === 10 && abi.getError(selector)),
  );
}

/** Counts what each function and each assertion did. */
export class Statistics {
  transactions = 0;
  /** Those that runs gave, such as on portability. */
  readonly runWarnings = new Set<string>();
  private readonly rows = new Map<Action, Row>();
  private readonly runs = new Map<string, FuzzedAssertion>();

  constructor(
    actions: readonly Action[],
    private readonly chain: BaseChain,
  ) {
    const { registrations } = chain.assertionSet;
    for (const action of actions) {
      const names = { target: action.target.name, signature: action.signature };
      this.rows.set(action, {
        ...names,
        accepted: 0,
        reverted: 0,
        skipped: 0,
        failures: new Map(),
      });
    }
    for (const { id, label, adopter, assertion, bindings, gasLimit } of registrations) {
      for (const { fn } of bindings) {
        const names = { label, fn: assertion.functionName(fn), adopter: getAddress(adopter) };
        this.runs.set(`${id} ${fn}`, { ...names, runs: 0, highestGas: 0n, gasLimit });
      }
    }
  }

  skip(action: Action): void {
    this.rows.get(action)!.skipped++;
  }

  count(action: Action, outcome: Judgement | string): void {
    const row = this.rows.get(action)!;
    this.transactions++;
    if (typeof outcome === "string") return this.countFailure(row, outcome);
    if (outcome.status === "reverted") return this.countFailure(row, outcome.trace.root);
    row.accepted++;
    this.chain.connection.witness(outcome);
    for (const { registration, fn, gasUsed, warnings } of outcome.runs) {
      const counts = this.runs.get(`${registration.id} ${fn}`)!;
      counts.runs++;
      if (gasUsed > counts.highestGas) counts.highestGas = gasUsed;
      if (this.runWarnings.size < MOST_KINDS)
        for (const warning of warnings) this.runWarnings.add(`${registration.label} ${warning}`);
    }
  }

  get functions(): FuzzedFunction[] {
    return [...this.rows.values()].map(({ target, signature, accepted, reverted, skipped }) => ({
      ...{ target, signature },
      ...{ accepted, reverted, skipped },
    }));
  }

  get assertions(): FuzzedAssertion[] {
    return [...this.runs.values()];
  }

  /**
   * Warnings for the assertions that never ran and the functions that never succeeded.
   * @param cutShort Whether a violation ended the search, perhaps before every function had a turn.
   */
  untested(setup: ResolvedSetup, cutShort: boolean): string[] {
    const idle = this.assertions
      .filter(({ runs }) => runs === 0)
      .map(
        ({ label, fn, adopter }) =>
          `${label}.${fn} never ran: no accepted call triggered it on ${adopter}. Check its adopter and triggers.`,
      );
    const stuck = [...this.rows].flatMap(([action, { accepted, reverted, skipped, failures }]) => {
      if (accepted > 0 || (cutShort && reverted + skipped < ENOUGH_FAILURES)) return [];
      const [commonest] = [...failures.values()].sort((a, b) => b.count - a.count);
      if (commonest === undefined) {
        const cause = skipped > 0 ? "its precondition never held" : "the search was too short";
        return `${titleOf(action)} was never called: ${cause}.`;
      }
      return (
        `${titleOf(action)} always reverted (${reverted} of ${reverted} calls), most often with: ${failureText(commonest.example, setup)}. ` +
        "Prepare for it in the set-up, or give it a hint."
      );
    });
    return [...idle, ...stuck];
  }

  private countFailure(row: Row, failure: Ending | string): void {
    row.reverted++;
    const kind = kindOf(failure);
    const known = row.failures.get(kind);
    if (known) known.count++;
    else if (row.failures.size < MOST_KINDS) row.failures.set(kind, { count: 1, example: failure });
  }
}
