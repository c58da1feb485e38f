import { blocksIn, fetchHeader } from "../node/archive";
import type { Client } from "../node/client";
import type { Header } from "../node/shapes";
import type { Segment } from "./candidate";

/** Searches for something that a block is known to hold, and throws if it is missed. False if it holds nothing. */
export type SpotCheck = (header: Header) => Promise<boolean>;

/**
 * A node whose index lacks some blocks may answer with an empty list, which would pass for a clean
 * history. Old entries get pruned and new ones lag, so the first entry of the whole run is looked
 * for, and the last of each segment.
 */
export class IndexCheck {
  private coversStart = false;
  private lastChecked?: Segment;

  constructor(
    private readonly rpc: Client,
    private readonly spotCheck: SpotCheck,
  ) {}

  /** Call it before a search: an index that lagged during the search may have caught up after it. */
  async check(segment: Segment): Promise<void> {
    if (segment === this.lastChecked) return;
    this.coversStart ||= await this.checkFirstOf(blocksIn(segment));
    if (this.coversStart && !(await this.spotCheck(segment.lastHeader))) {
      await this.checkFirstOf(blocksIn(segment).reverse().slice(1));
    }
    this.lastChecked = segment;
  }

  private async checkFirstOf(numbers: readonly number[]): Promise<boolean> {
    for (const number of numbers) {
      if (await this.spotCheck(await fetchHeader(this.rpc, number))) return true;
    }
    return false;
  }
}
