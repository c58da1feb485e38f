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

/** A seeded random generator. Values are drawn one by one, as each call depends on the last. */
export class Random implements FuzzRandom {
  private readonly generator: fc.Random;

  constructor(seed: number) {
    this.generator = fc.sample(new Source(), { seed: seed | 0, numRuns: 1 })[0]!;
  }

  // Arrow functions, so that a hint may destructure them.
  readonly int = (min: number, max: number): number =>
    Number.isInteger(min) && Number.isInteger(max) && 0 <= min && min <= max && max < 2 ** 31
      ? this.generator.nextInt(min, max)
      : Number(this.bigint(min, max));

  readonly bigint = (min: bigint | number, max: bigint | number): bigint => {
    if (min <= max) return this.generator.nextBigInt(BigInt(min), BigInt(max));
    throw new CredibleError(`There is no number from ${min} to ${max} to draw.`);
  };

  readonly pick = <Item>(items: readonly Item[]): Item => {
    if (items.length > 0) return items[this.generator.nextInt(0, items.length - 1)]!;
    throw new CredibleError("There is nothing to pick from an empty list.");
  };

  maybePick<Item>(items: readonly Item[]): Item | undefined {
    return items.length === 0 ? undefined : this.pick(items);
  }

  chance(probability: number): boolean {
    return this.generator.nextDouble() < probability;
  }

  weighted<Item>(items: readonly Item[], weightOf: (item: Item) => number): Item {
    let left = this.generator.nextDouble() * items.reduce((sum, item) => sum + weightOf(item), 0);
    return items.find((item) => (left -= weightOf(item)) < 0) ?? items.at(-1)!;
  }

  /** Half of the draws lean to the arbitrary's edge cases. */
  draw<Value>(arbitrary: fc.Arbitrary<Value>): Value {
    return arbitrary.generate(this.generator, 2).value;
  }
}
