import type { BlockRange } from "../node/archive";
import { NodeError } from "../node/errors";

/** Asks about a range in pieces that the provider accepts, and remembers how wide they may be. */
export class RangeSplitter {
  private width = Infinity;

  async collect<Item>(
    range: BlockRange,
    ask: (piece: BlockRange) => Promise<Item[]>,
  ): Promise<Item[]> {
    const pieces: Item[][] = [];
    for (let { fromBlock } = range; fromBlock <= range.toBlock;) {
      const toBlock = Math.min(range.toBlock, fromBlock + this.width - 1);
      try {
        pieces.push(await ask({ fromBlock, toBlock }));
        fromBlock = toBlock + 1;
      } catch (error) {
        // Each provider words its cap differently, so any refusal is worth a narrower try.
        const mayBeCap = error instanceof NodeError && /refused|unknown|timeout/.test(error.fault);
        if (!mayBeCap || toBlock === fromBlock) throw error;
        this.width = Math.ceil((toBlock - fromBlock) / 2);
      }
    }
    return pieces.flat();
  }
}
