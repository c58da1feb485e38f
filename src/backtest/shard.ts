import type { Registration } from "../engine/registration";
import { CredibleError } from "../errors";
import type { CheckContext, RegisterOptions } from "../project/options";
import { fetchHeader } from "./node/archive";
import type { Client } from "./node/client";
import type { Scope } from "./range";
import type { BlockOutcome } from "./replay/replay-block";

/** A shard's results could differ from those of an undivided run, so it gives none. */
export class ShardRefusal extends CredibleError {
  constructor(cause: string) {
    super(`${cause} Run the range without --shard.`);
  }
}

/**
 * Makes a part of a range give what the whole would. Flow windows reach back a known time, which is
 * replayed first. The store and a check's history reach back to the very start, and are refused.
 */
export class Shard {
  private readonly isPart: boolean;
  private historyReader?: string;

  constructor(private readonly scope: Scope) {
    this.isPart = (scope.shard?.count ?? 1) > 1;
  }

  /** The same assertion; but if it is a check, this shard learns when it reads its history. */
  watching(options: RegisterOptions): RegisterOptions {
    if (!this.isPart || !("check" in options)) return options;
    const { check, label = check.name || "check" } = options;
    const get = (context: CheckContext, key: string | symbol): unknown => {
      if (key === "history") this.historyReader = label;
      return Reflect.get(context, key);
    };
    return { ...options, label, check: (context) => check(new Proxy(context, { get })) };
  }

  /** The first block to replay: one window before the shard, but not before the whole range. */
  async warmUpStart(rpc: Client, window: number): Promise<number> {
    const { fromBlock, toBlock, shard } = this.scope;
    if (shard === undefined || window === 0 || fromBlock > toBlock) return fromBlock;
    const timeOf = async (number: number): Promise<number> =>
      Number((await fetchHeader(rpc, number)).timestamp);
    const since = (await timeOf(fromBlock)) - window;
    let high = fromBlock;
    for (let low = shard.fromBlock; low < high;) {
      const middle = Math.floor((low + high) / 2);
      if ((await timeOf(middle)) >= since) high = middle;
      else low = middle + 1;
    }
    return high;
  }

  /** A block's outcome, less its results if it was replayed only to fill the windows. */
  ownPart(outcome: BlockOutcome, registrations: readonly Registration[]): BlockOutcome {
    if (!this.isPart) return outcome;
    const stateful =
      this.historyReader ??
      registrations.find(({ id }) => outcome.memory.get(id)?.store !== undefined)?.label;
    if (stateful !== undefined) {
      throw new ShardRefusal(
        `${stateful} depends on every earlier transaction of the range, which a shard does not see.`,
      );
    }
    const isOwn = ({ blockNumber }: { blockNumber: number }): boolean =>
      blockNumber >= this.scope.fromBlock;
    const gap = outcome.results.find((it) => !isOwn(it) && it.result === "unknownError");
    if (gap) {
      throw new ShardRefusal(
        `The flow windows at the start of this shard need ${gap.hash}, which could not be ` +
          `replayed: ${gap.reason}.`,
      );
    }
    return { ...outcome, results: outcome.results.filter(isOwn) };
  }
}
