import type { Hex } from "../chain/hex";
import type { Judgement } from "../engine/judge";
import type { Verdict } from "../engine/verdict";

export interface Recorded {
  /** Counts up from 1. */
  readonly id: number;
  readonly verdict: Verdict;
  readonly simulated: boolean;
  /** For a dropped transaction: what `eth_getTransactionByHash` answers, as clients wait for that. */
  readonly dropped?: object;
}

/** Makes the judgement of a transaction that needed none for its verdict. */
type Deferred = () => Promise<Judgement>;

/** How many verdicts are kept, and how many calls, writes, logs and runs in all of them together. */
const MOST_VERDICTS = 1000;
const MOST_ITEMS = 50_000;

function weightOf({ trace, runs }: Judgement): number {
  return (
    trace.calls.length +
    trace.failedCalls.length +
    trace.journal.length +
    trace.logs.length +
    runs.length
  );
}

/** The latest verdicts. Past the bound, the oldest are forgotten. */
export class VerdictHistory {
  /** Of the last transaction; absent when that one was sent with nothing registered. */
  last?: Verdict;

  private readonly records = new Map<number, Recorded & { readonly weight: number }>();
  private readonly hashes = new Map<Hex, Recorded>();
  private readonly judgements = new WeakMap<Verdict, Judgement | Deferred>();
  private readonly ids = new WeakMap<Verdict, number>();
  private weight = 0;
  private lastId = 0;

  add(
    { verdict, simulated, dropped }: Omit<Recorded, "id">,
    judgement: Judgement | Deferred,
  ): void {
    const record = {
      verdict,
      simulated,
      dropped,
      id: ++this.lastId,
      weight: typeof judgement === "function" ? 0 : weightOf(judgement),
    };
    this.records.set(record.id, record);
    this.judgements.set(verdict, judgement);
    this.ids.set(verdict, record.id);
    this.weight += record.weight;
    if (verdict.hash) this.hashes.set(verdict.hash, record);
    if (!record.simulated) this.last = verdict;

    for (const oldest of this.records.values()) {
      if (oldest === record || (this.records.size <= MOST_VERDICTS && this.weight <= MOST_ITEMS))
        break;
      this.records.delete(oldest.id);
      this.weight -= oldest.weight;
      const { hash = "" } = oldest.verdict;
      if (this.hashes.get(hash) === oldest) this.hashes.delete(hash);
    }
  }

  /** After a revert the same hash can come again, and must not inherit an old verdict. */
  sentUnjudged(hash: unknown): void {
    this.last = undefined;
    this.hashes.delete(hash as Hex);
  }

  byHash(hash: unknown): Recorded | undefined {
    return typeof hash === "string" ? this.hashes.get(hash.toLowerCase()) : undefined;
  }

  byId(id: number): Recorded | undefined {
    return this.records.get(id);
  }

  since(id: number): Recorded[] {
    return [...this.records.values()].filter((record) => record.id > id && !record.simulated);
  }

  get newestId(): number {
    return this.lastId;
  }

  idOf(verdict: Verdict): number | undefined {
    return this.ids.get(verdict);
  }

  /** Lives as long as anybody holds the verdict. */
  async judgementOf(verdict: Verdict): Promise<Judgement | undefined> {
    const judgement = this.judgements.get(verdict);
    return typeof judgement === "function" ? judgement() : judgement;
  }
}
