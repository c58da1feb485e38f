import fc from "fast-check";

import { CredibleError } from "../errors";
import type { FuzzRandom } from "./types";

/** fast-check hands its seeded generator only to an arbitrary. */
class Source extends fc.Arbitrary<fc.Random> {
  generate(random: fc.Random): fc.Value<fc.Random> {
    return new fc.Value(random.clone(), undefined);
  }

  canShrinkWithoutContext(value: unknown): value is fc.Random {
    return value instanceof fc.Random;
  }

  shrink(): fc.Stream<fc.Value<fc.Random>> {
    return fc.Stream.nil();
  }
}

/** Seeded draws, one at a time, since what is worth drawing depends on what the last call did. */
export class Dice implements FuzzRandom {
  private readonly random: fc.Random;

  constructor(seed: number) {
    this.random = fc.sample(new Source(), { seed: seed | 0, numRuns: 1 })[0]!;
  }

  // Properties, so that a hint may take them apart.
  readonly int = (min: number, max: number): number => Number(this.bigint(min, max));

  readonly bigint = (min: bigint | number, max: bigint | number): bigint => {
    if (min <= max) return this.random.nextBigInt(BigInt(min), BigInt(max));
    throw new CredibleError(`There is no number from ${min} to ${max} to draw.`);
  };

  readonly pick = <Item>(items: readonly Item[]): Item => {
    if (items.length > 0) return items[this.random.nextInt(0, items.length - 1)]!;
    throw new CredibleError("There is nothing to pick from an empty list.");
  };

  maybePick<Item>(items: readonly Item[]): Item | undefined {
    return items.length === 0 ? undefined : this.pick(items);
  }

  chance(probability: number): boolean {
    return this.random.nextDouble() < probability;
  }

  weighted<Item>(items: readonly Item[], weightOf: (item: Item) => number): Item {
    let left = this.random.nextDouble() * items.reduce((sum, item) => sum + weightOf(item), 0);
    return items.find((item) => (left -= weightOf(item)) < 0) ?? items.at(-1)!;
  }

  /** Half of the draws lean to the arbitrary's edge cases. */
  draw<Value>(arbitrary: fc.Arbitrary<Value>): Value {
    return arbitrary.generate(this.random, 2).value;
  }
}
