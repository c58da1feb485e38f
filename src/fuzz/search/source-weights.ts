/** How often calls were accepted that had a value from one source. */
export interface Score {
  tried: number;
  accepted: number;
}

/**
 * Learns where the values of one parameter should come from. An id is valid only if the contract
 * has returned or logged it, while for an amount many sources do about as well, and none is favoured.
 */
export class SourceWeights {
  private readonly scores = new Map<string, Score[]>();
  readonly overall: Score = { tried: 0, accepted: 0 };

  /** One score for each of the sources of a kind of value. */
  of(kind: string, sources: number): readonly Score[] {
    if (!this.scores.has(kind))
      this.scores.set(
        kind,
        Array.from({ length: sources }, () => ({ tried: 0, accepted: 0 })),
      );
    return this.scores.get(kind)!;
  }

  /** What to multiply the source's weight by. No source is ever ruled out. */
  factor({ tried, accepted }: Score): number {
    const usual = (this.overall.accepted + 1) / (this.overall.tried + 2);
    const rate = (accepted + 4 * usual) / (tried + 4);
    return Math.min(Math.max(rate / usual, 0.7), 6);
  }
}
