import type { ParamType } from "ethers";
import fc from "fast-check";

import { type Address, toAddress, toHex, toWord, ZERO_ADDRESS } from "../../chain/hex";
import {
  fixedBytesOf,
  looksLikeAddress,
  partsOf,
  type Range,
  rangeOf,
  RelativeTime,
  type Value,
} from "../abi-value";
import type { Random } from "../random";
import type { ResolvedSetup } from "../setup/resolve-setup";
import type { Action } from "../setup/target-functions";
import type { NamedAccount } from "../setup/targets-and-senders";
import { calldataOf, type Inputs } from "../step";
import type { Score } from "./source-weights";
import type { CallWords, Dictionary, Parameter, Word } from "./value-dictionary";
import { drawDuration } from "./wait-durations";

/** What the arguments of one call are drawn from. */
export interface Sources {
  readonly random: Random;
  readonly setup: ResolvedSetup;
  readonly dictionary: Dictionary;
  /** In this sequence so far. */
  readonly seen: readonly CallWords[];
  readonly sender: NamedAccount;
  /** The timestamps of the set-up's last block, and of the call's. */
  readonly start: bigint;
  readonly now: bigint;
}

/** A way to get a value, and how often it is tried. It may have none to give. */
type Strategy<Result> = readonly [weight: number, draw: () => Result | undefined];

export interface Draw extends Inputs {
  /** Of the strategies that gave the inputs; the caller adds the outcome. */
  readonly scores: readonly Score[];
}

const TIME_NAME = /deadline|time|expir|until|maturity|valid(after|before|from|to)|^_?(eta|when)$/i;
const TEXT = fc.string({ maxLength: 40 });
const BYTES = fc.uint8Array({ maxLength: 100, size: "medium" });
const ARRAY_LENGTHS = [0, 1, 1, 1, 2, 2, 2, 3, 4];
/** A function that takes more values than this in arrays of fixed size is not fuzzed. */
export const MOST_LEAVES = 1024;

function leafCount(types: readonly ParamType[]): number {
  return types.reduce((sum, type) => {
    if (type.isArray())
      return sum + (type.arrayLength < 0 ? 2 : type.arrayLength) * leafCount([type.arrayChildren]);
    return sum + (type.isTuple() ? leafCount(type.components) : 1);
  }, 0);
}

export function isCallable({ hint, inputs }: Action): boolean {
  return hint.weight !== 0 && leafCount(inputs) <= MOST_LEAVES;
}

class ArgumentGenerator {
  readonly scores: Score[] = [];
  private readonly random: Random;
  /** The words drawn for this call, since `a == b` is a classic bug. */
  private readonly own: bigint[] = [];
  /** Arrays that go together must be of one length, so most of a call's are. */
  private readonly arrayLength: number;

  constructor(
    private readonly sources: Sources,
    private readonly isNested = false,
  ) {
    this.random = sources.random;
    this.arrayLength = this.random.pick(ARRAY_LENGTHS);
  }

  arguments(action: Action): Value[] {
    const parameters = this.sources.dictionary.parametersOf(action);
    return action.inputs.map((type, at) => this.value(type, parameters[at]!, type.name));
  }

  number(range: Range, parameter: Parameter, name: string): bigint | RelativeTime {
    const { random } = this;
    const { start, now, dictionary } = this.sources;
    const isTime = (parameter.isTime || TIME_NAME.test(name)) && range.max > 2n * now;
    const fitting = (word: Word | undefined): Word | undefined => {
      if (typeof word !== "bigint") return isTime ? word : undefined;
      let number = range.min < 0n ? BigInt.asIntN(256, word) * random.pick([1n, 1n, -1n]) : word;
      if (random.chance(0.12)) number = random.pick([number + 1n, number - 1n, number / 2n]);
      return number >= range.min && number <= range.max ? number : undefined;
    };
    const amount = (word: Word | undefined): Word | undefined =>
      word === undefined || looksLikeAddress(word) ? undefined : fitting(word);
    const bits = range.max.toString(2).length;
    const soon = (): RelativeTime =>
      new RelativeTime(
        now - start + random.pick([0n, -1n, 1n, 1n, 1n, 1n]) * drawDuration(random, dictionary),
      );

    const drawn = this.first<Word>(parameter, "number", [
      ...this.learned(parameter, amount),
      [isTime ? 20 : 0, soon],
      [range.max < 256n ? 10 : 3, () => BigInt(random.int(0, random.pick([2, 4, 12])))],
      [1, () => random.pick([0n, 1n, range.max, range.max, range.max - 1n, range.min])],
      [0.5, () => fitting(1n << BigInt(8 * random.int(1, 31)))],
      [2, () => fitting(BigInt(random.int(1, 9)) * 10n ** BigInt(random.int(1, 24)))],
      [1, () => fitting(BigInt(random.int(1, 100)) * 10n ** random.pick([6n, 17n, 18n]))],
      [2, () => fitting(random.bigint(0n, 1n << BigInt(random.int(1, Math.min(bits, 80)))))],
      [0.5, () => random.draw(fc.bigInt(range))],
    ]);
    if (typeof drawn === "bigint") this.own.push(BigInt.asUintN(256, drawn));
    return drawn;
  }

  private value(type: ParamType, parameter: Parameter, name: string): Value {
    const { random } = this;
    const parts = partsOf(type, type.isArray() ? this.lengthOf(type.arrayLength) : 0);
    if (parts) return parts.map((part) => this.value(part, parameter, part.name || name));
    const range = rangeOf(type);
    if (range) return this.number(range, parameter, name);
    const size = fixedBytesOf(type);
    if (size !== undefined) return this.fixedBytes(size, parameter);
    if (type.baseType === "address") return this.address(parameter);
    return type.baseType === "bool" ? random.chance(0.5) : this.text(type.baseType, parameter);
  }

  private lengthOf(fixed: number): number {
    if (fixed >= 0) return fixed;
    return this.random.chance(0.85) ? this.arrayLength : this.random.pick(ARRAY_LENGTHS);
  }

  private address(parameter: Parameter): Address {
    const { random } = this;
    const { setup, sender, dictionary } = this.sources;
    const known = (word: Word | undefined): Address | undefined =>
      typeof word === "bigint" && looksLikeAddress(word) ? toAddress(word) : undefined;
    return this.first(parameter, "address", [
      ...this.learned(parameter, known, true),
      [8, () => sender.address],
      [6, () => random.pick(setup.senders).address],
      [2, () => random.pick(setup.targets).address],
      [2, () => random.maybePick(dictionary.addresses.items)],
      [0.7, () => ZERO_ADDRESS],
      [0.3, () => toAddress(random.bigint(0n, (1n << 160n) - 1n))],
    ]);
  }

  private fixedBytes(size: number, parameter: Parameter): string {
    const { random } = this;
    const padding = BigInt(8 * (32 - size));
    // Bytes sit at the top of a word, and a number that is to become them at the bottom.
    const aligned = (word: Word | undefined): bigint | undefined => {
      if (typeof word !== "bigint") return undefined;
      return word >> BigInt(8 * size) === 0n ? word << padding : word;
    };
    const word = this.first(parameter, "word", [
      ...this.learned(parameter, aligned),
      [4, () => aligned(BigInt(random.int(0, 3)))],
      [2, () => random.draw(fc.bigInt(0n, (1n << 256n) - 1n))],
    ]);
    this.own.push(word);
    return toWord(word).slice(0, 2 + 2 * size);
  }

  private text(type: string, parameter: Parameter): string {
    const { random } = this;
    const texts = this.sources.seen.flatMap((seen) =>
      seen.texts.filter((each) => each.type === type),
    );
    const again: Strategy<string> = [3, () => random.maybePick(texts)?.text];
    if (type === "string")
      return this.first(parameter, type, [
        again,
        [2, () => random.pick(["", "a", "b"])],
        [2, () => random.draw(TEXT)],
      ]);
    return this.first(parameter, type, [
      again,
      [2, () => "0x"],
      [2, () => toHex(random.draw(BYTES))],
      [this.isNested ? 0 : 2, () => this.calldata()],
    ]);
  }

  /** For `multicall`, `execute` and their like. */
  private calldata(): string | undefined {
    const action = this.random.pick(this.sources.setup.actions);
    if (leafCount(action.inputs) > MOST_LEAVES) return undefined;
    const args = new ArgumentGenerator(this.sources, true).arguments(action);
    return toHex(calldataOf({ action, args }, this.sources.start));
  }

  private learned<Result>(
    { expected, compared, accepted }: Parameter,
    convert: (word: Word | undefined) => Result | undefined,
    wantsAddress = false,
  ): Strategy<Result>[] {
    const { random } = this;
    const { dictionary, seen, sender } = this.sources;
    // What a sender may use is mostly what that sender got, and lately.
    const earlier = (): CallWords | undefined => {
      const calls = random.chance(0.6) ? seen.filter((each) => each.sender === sender) : seen;
      return random.chance(0.4) ? calls.at(-1) : random.maybePick(calls);
    };
    const fits = (word: Word): boolean => looksLikeAddress(word) === wantsAddress;
    const from = (weight: number, words: () => readonly Word[] | undefined): Strategy<Result> => [
      weight,
      () => convert(random.maybePick(words() ?? [])),
    ];
    return [
      from(3, () => seen.at(-1)?.given.filter(fits)),
      from(3, () => earlier()?.given.filter(fits)),
      from(3, () => earlier()?.outputs.filter(fits)),
      from(2, () => earlier()?.stored.filter(fits)),
      from(5, () => expected.items),
      from(2, () => compared.items),
      from(2, () => accepted.items),
      from(3, () => dictionary.constants.items),
      from(1, () => dictionary.initial),
      from(1, () => this.own),
    ];
  }

  /** Every list of strategies has one that always gives a value. */
  private first<Result>(
    { sourceWeights }: Parameter,
    kind: string,
    strategies: readonly Strategy<Result>[],
  ): Result {
    const scores = sourceWeights.of(kind, strategies.length);
    const choices = strategies.map(([weight, draw], at) => {
      const score = scores[at]!;
      return { score, draw, weight: weight * sourceWeights.factor(score) };
    });
    for (;;) {
      const { score, draw } = this.random.weighted(choices, ({ weight }) => weight);
      const drawn = draw();
      if (drawn === undefined) continue;
      this.scores.push(score, sourceWeights.overall);
      return drawn;
    }
  }
}

/** @param balance The sender's, of which a payable function may get some. */
export function drawInputs(action: Action, balance: bigint, sources: Sources): Draw {
  const generator = new ArgumentGenerator(sources);
  const args = generator.arguments(action);
  const { scores } = generator;
  // The last of the balance stays, as a real sender needs it for gas.
  const max = balance - balance / 100n;
  if (!action.payable || max < 16n) return { args, value: 0n, scores };
  const ether = sources.dictionary.parametersOf(action).at(-1)!;
  const value = generator.number({ min: 0n, max }, ether, "");
  return { args, value: typeof value === "bigint" ? value : 0n, scores };
}
