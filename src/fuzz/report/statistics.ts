import { checksummed } from "../../chain/checksum";
import { toHex } from "../../chain/hex";
import type { Ending } from "../../engine/evm/frame-results";
import { type Judgement, registrationsIn } from "../../engine/judge";
import type { Registration } from "../../engine/registration";
import { failureReason } from "../../engine/revert-reason";
import type { BaseChain } from "../execution/base-chain";
import type { MadeCall } from "../execution/sequence";
import type { ResolvedSetup } from "../setup/resolve-setup";
import { type Action, titleOf } from "../setup/target-functions";
import { callsOf, type Send } from "../step";
import type { FuzzedAssertion, FuzzedFunction } from "../types";

/** How many kinds of revert are told apart for one function, and how many warnings are kept. */
const MOST_KINDS = 32;
/** After so many failures and no success, bad luck is an unlikely cause. */
const ENOUGH_FAILURES = 10;

interface Row extends FuzzedFunction {
  readonly failures: Map<string, { count: number; readonly example: Ending | string }>;
}

/** A worker's statistics, as plain data. */
export interface Counts {
  readonly transactions: number;
  readonly runWarnings: ReadonlySet<string>;
  readonly rows: ReadonlyMap<string, Row>;
  readonly runs: ReadonlyMap<string, FuzzedAssertion>;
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
  /** By the function's title. */
  private readonly rows = new Map<string, Row>();
  private readonly runs = new Map<string, FuzzedAssertion>();

  private constructor(private readonly chain: BaseChain) {}

  static async of(actions: readonly Action[], chain: BaseChain): Promise<Statistics> {
    const statistics = new Statistics(chain);
    for (const action of actions) statistics.rowOf(action);
    const registrations = await registrationsIn(chain.assertionSet);
    for (const registration of registrations)
      statistics.addRuns(registration.id, registration, checksummed(registration.adopter));
    for (const { id } of chain.assertionSet.every ?? [])
      if (!registrations.some((each) => each.id.startsWith(id))) statistics.addLaterInstances(id);
    return statistics;
  }

  skip(send: Send): void {
    const row = this.rowOf(callsOf(send)[0]!.action);
    if (row) row.skipped++;
  }

  count(send: Send, outcome: Judgement | string, made: readonly MadeCall[]): void {
    this.transactions++;
    if (typeof outcome === "string") {
      if (send.kind === "call") this.countCall(send.action, outcome);
      return;
    }
    for (const { call, frame } of made) this.countCall(call.action, frame);
    if (outcome.status !== "reverted" || outcome.runs.length > 0)
      this.chain.connection.witness(outcome);
    for (const warning of outcome.warnings) this.warn(warning);
    for (const { registration, fn, gasUsed, warnings } of outcome.runs) {
      const counts =
        this.runs.get(`${registration.id} ${fn}`) ?? this.ofLaterInstances(registration, fn);
      counts.runs++;
      if (gasUsed > counts.highestGas) counts.highestGas = gasUsed;
      for (const warning of warnings) this.warn(`${registration.label} ${warning}`);
    }
  }

  get counts(): Counts {
    const { transactions, runWarnings, rows, runs } = this;
    return { transactions, runWarnings, rows, runs };
  }

  add({ transactions, runWarnings, rows, runs }: Counts): void {
    this.transactions += transactions;
    for (const warning of runWarnings) this.warn(warning);
    for (const [title, row] of rows) {
      const own = this.rows.get(title);
      this.rows.set(title, row);
      if (own === undefined) continue;
      for (const key of ["accepted", "reverted", "skipped"] as const) row[key] += own[key];
      for (const [kind, { count, example }] of own.failures)
        row.failures.set(kind, { count: count + (row.failures.get(kind)?.count ?? 0), example });
    }
    for (const [key, counts] of runs) {
      const { runs = 0, highestGas = 0n } = this.runs.get(key) ?? {};
      counts.runs += runs;
      if (highestGas > counts.highestGas) counts.highestGas = highestGas;
      this.runs.set(key, counts);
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
    const stuck = [...this.rows].flatMap(([title, { accepted, reverted, skipped, failures }]) => {
      if (accepted > 0 || (cutShort && reverted + skipped < ENOUGH_FAILURES)) return [];
      const [commonest] = [...failures.values()].sort((a, b) => b.count - a.count);
      if (commonest === undefined) {
        const cause = skipped > 0 ? "its precondition never held" : "the search was too short";
        return `${title} was never called: ${cause}.`;
      }
      return (
        `${title} always reverted (${reverted} of ${reverted} calls), most often with: ${failureText(commonest.example, setup)}. ` +
        "Prepare for it in the set-up, or give it a hint."
      );
    });
    return [...idle, ...stuck];
  }

  private warn(warning: string): void {
    if (this.runWarnings.size < MOST_KINDS) this.runWarnings.add(warning);
  }

  /** A donation has none, as it is no function of a target. */
  private rowOf(action: Action): Row | undefined {
    if (action.isDonation) return undefined;
    const title = titleOf(action);
    if (!this.rows.has(title)) {
      const names = { target: action.target.name, signature: action.signature };
      this.rows.set(title, { ...names, accepted: 0, reverted: 0, skipped: 0, failures: new Map() });
    }
    return this.rows.get(title);
  }

  private countCall(action: Action, ending: Ending | string): void {
    const row = this.rowOf(action);
    if (row === undefined) return;
    if (typeof ending !== "string" && ending.error === undefined) return void row.accepted++;
    row.reverted++;
    const kind = kindOf(ending);
    const known = row.failures.get(kind);
    if (known) known.count++;
    else if (row.failures.size < MOST_KINDS) row.failures.set(kind, { count: 1, example: ending });
  }

  private addRuns(key: string, registration: Registration, adopter: string): void {
    const { label, assertion, bindings, gasLimit } = registration;
    for (const { fn } of bindings) {
      const names = { label, fn: assertion.functionName(fn), adopter };
      this.runs.set(`${key} ${fn}`, { ...names, runs: 0, highestGas: 0n, gasLimit });
    }
  }

  /** The instances of an `every` that only the sequences show are counted together. */
  private addLaterInstances(everyId: string): void {
    const { template, contracts } = this.chain.assertionSet.every!.find(
      ({ id }) => id === everyId,
    )!;
    const names = contracts.map(({ contractName }) => contractName).join(" or ");
    this.addRuns(everyId, template, `every ${names}`);
  }

  private ofLaterInstances({ id }: Registration, fn: string): FuzzedAssertion {
    const everyId = id.split("/")[0]!;
    if (!this.runs.has(`${everyId} ${fn}`)) this.addLaterInstances(everyId);
    return this.runs.get(`${everyId} ${fn}`)!;
  }
}
