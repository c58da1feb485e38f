import { ParamType } from "ethers";

import { type Address, toAddress } from "../../chain/hex";
import type { ExecutionEnv } from "../../engine/trace/execute";
import type { Frame, Trace } from "../../engine/trace/trace";
import { leavesOf, looksLikeAddress, RelativeTime, type Value, wordOf } from "../abi-value";
import { MOST_WORDS, outputWordsOf, readGetters } from "../execution/output-words";
import type { ResolvedSetup } from "../setup/resolve-setup";
import type { Action } from "../setup/target-functions";
import type { NamedAccount } from "../setup/targets-and-senders";
import type { Call } from "../step";
import { BoundedSet } from "./bounded-set";
import { constantsIn } from "./bytecode-constants";
import { comparisonsOf, magnitudeOf } from "./comparison-operands";
import { SourceWeights } from "./source-weights";

export type Word = bigint | RelativeTime;

/** The words of one accepted call. */
export interface CallWords {
  readonly sender: NamedAccount;
  readonly given: readonly Word[];
  /** Returned or logged. */
  readonly outputs: readonly Word[];
  /** Read from storage, or written to it. */
  readonly stored: readonly Word[];
  /** Its string and bytes arguments, by type. */
  readonly texts: readonly { readonly type: string; readonly text: string }[];
}

/** What is known of one parameter of one function. The ether that goes with a call is one too. */
export interface Parameter {
  readonly type: ParamType;
  /** What the code has tested it for equality with, and what else it has compared it with. */
  readonly expected: BoundedSet<bigint>;
  readonly compared: BoundedSet<bigint>;
  readonly sourceWeights: SourceWeights;
  /** What it was in calls that were accepted. */
  readonly accepted: BoundedSet<bigint>;
  /** Whether the code has compared it with the block's timestamp. */
  isTime: boolean;
}

const ETHER = ParamType.from("uint256 value");
const DAY = 86_400n;
const CENTURY = 36_500n * DAY;
/** A smaller input also equals lengths, offsets and flags, which are compared all the time. */
const DISTINCTIVE = 1024n;

function inputsOf({ args, value }: Call): Value[] {
  return [...args, value];
}

/**
 * The values that the search has come across. Timestamps are kept apart from other numbers: they
 * follow the wall clock, and as amounts they would give the same seed another result tomorrow.
 */
export class Dictionary {
  readonly constants = new BoundedSet<bigint>(2048);
  readonly addresses = new BoundedSet<Address>(128);
  /** What the targets' getters gave after the set-up. */
  readonly initial: Word[] = [];
  private readonly scanned = new BoundedSet<Address>(4096);
  private readonly parameters = new Map<Action, Parameter[]>();

  private constructor(private readonly start: bigint) {}

  static async gather(
    setup: ResolvedSetup,
    executionEnv: ExecutionEnv,
    start: bigint,
  ): Promise<Dictionary> {
    const dictionary = new Dictionary(start);
    const from = setup.senders[0]!.address;
    for (const target of setup.targets) {
      await dictionary.scan(target.address, executionEnv);
      for (const { words } of await readGetters(target, from, executionEnv))
        dictionary.initial.push(...dictionary.sort(words, executionEnv));
    }
    return dictionary;
  }

  /** Those of the function, and last the ether. */
  parametersOf(action: Action): Parameter[] {
    let parameters = this.parameters.get(action);
    if (parameters === undefined) {
      parameters = [...action.inputs, ETHER].map((type) => ({
        type,
        expected: new BoundedSet(24),
        compared: new BoundedSet(24),
        sourceWeights: new SourceWeights(),
        accepted: new BoundedSet(24),
        isTime: false,
      }));
      this.parameters.set(action, parameters);
    }
    return parameters;
  }

  /** Takes the constants of any code that the call ran, such as that behind a proxy. */
  async scanCodeOf({ calls, failedCalls }: Trace, executionEnv: ExecutionEnv): Promise<void> {
    for (const { frame } of [...calls, ...failedCalls])
      await this.scan(frame.codeAddress, executionEnv);
  }

  /** Returns false when the call has no input that could be recognized on the stack. */
  async probe(call: Call, { transaction }: Trace, executionEnv: ExecutionEnv): Promise<boolean> {
    const inputs = this.wordsOf(call).flatMap(({ parameter, word }) =>
      typeof word === "bigint" && word >= DISTINCTIVE ? { parameter, word } : [],
    );
    if (inputs.length === 0) return false;
    const words = new Set(inputs.map(({ word }) => word));
    for (const { input, other, isExact } of await comparisonsOf(transaction, executionEnv, words)) {
      for (const { parameter } of inputs.filter(({ word }) => word === input)) {
        if (other === executionEnv.block.timestamp) parameter.isTime = true;
        else if (!this.isTime(other, executionEnv))
          parameter[isExact ? "expected" : "compared"].add(other);
      }
    }
    return true;
  }

  /** @param executionEnv Still as it was before the accepted call. */
  async learn(
    call: Call,
    frame: Frame,
    trace: Trace,
    executionEnv: ExecutionEnv,
  ): Promise<CallWords> {
    const given: Word[] = [];
    for (const { parameter, word } of this.wordsOf(call)) {
      // A hint has made these, perhaps from the clock.
      if (typeof word !== "bigint" || (call.drawn && this.isTime(word, executionEnv))) {
        given.push(typeof word === "bigint" ? new RelativeTime(word - this.start) : word);
      } else if (word !== 0n) {
        given.push(word);
        parameter.accepted.add(word);
      }
    }

    // What the attacker keeps at its sender's address is of no interest.
    const { address: sender } = call.sender;
    const written = trace.journal.flatMap((write) =>
      write.kind === "storage" && write.address !== sender ? write.value : [],
    );
    const slots = [...trace.accessedSlots].flatMap(([address, all]) =>
      address === sender ? [] : [...all].map((slot) => ({ address, slot })),
    );
    const read: bigint[] = [];
    for (const { address, slot } of slots.slice(0, MOST_WORDS))
      read.push(await executionEnv.state.storage(address, slot));
    const outputs = this.sort(outputWordsOf(frame.output, trace.logs), executionEnv);
    const stored = this.sort([...written.slice(0, MOST_WORDS), ...read], executionEnv);

    const texts = leavesOf(call.action.inputs, call.args).flatMap(({ type: { type }, value }) =>
      type === "string" || type === "bytes" ? { type, text: value as string } : [],
    );
    return { sender: call.sender, given, outputs, stored, texts };
  }

  /** The words of a call that has not returned yet. */
  wordsGivenIn(call: Call): CallWords {
    const given = this.wordsOf(call).map(({ word }) => word);
    return { sender: call.sender, given, outputs: [], stored: [], texts: [] };
  }

  /** Whether a word is near enough to the set-up's date to be a timestamp of some sequence. */
  mayBeTime(word: bigint): boolean {
    return word > this.start - DAY && word < this.start + CENTURY;
  }

  isTime(word: bigint, { block }: ExecutionEnv): boolean {
    const isNear = word > this.start - DAY && word < block.timestamp + 5n * 365n * DAY;
    return isNear && word % 1_000_000n !== 0n;
  }

  private wordsOf(call: Call): { parameter: Parameter; word: Word }[] {
    const inputs = inputsOf(call);
    return this.parametersOf(call.action).flatMap((parameter, at) =>
      leavesOf([parameter.type], [inputs[at]!]).flatMap(({ value, type }) => {
        const word = wordOf(value, type);
        return word === undefined ? [] : { parameter, word };
      }),
    );
  }

  /** Notes the addresses among words from the chain, and marks the timestamps. */
  private sort(words: readonly bigint[], executionEnv: ExecutionEnv): Word[] {
    return words.flatMap((word): Word | Word[] => {
      if (this.isTime(word, executionEnv)) return new RelativeTime(word - this.start);
      if (word === 0n || this.packsTime(word, executionEnv)) return [];
      if (looksLikeAddress(word)) this.addresses.add(toAddress(word));
      return word;
    });
  }

  /** Whether a slot holds a recent timestamp among other fields. */
  private packsTime(word: bigint, { block }: ExecutionEnv): boolean {
    for (let rest = word; rest > 0xffffffn; rest >>= 8n) {
      const field = BigInt.asUintN(32, rest);
      if (field === block.timestamp || (field <= this.start && field > this.start - 600n))
        return true;
    }
    return false;
  }

  private async scan(address: Address, executionEnv: ExecutionEnv): Promise<void> {
    if (!this.scanned.add(address)) return;
    const { code } = await executionEnv.state.account(address);
    if (code.length > 0) this.addresses.add(address);
    for (const { word, mayBeImmutable } of constantsIn(code)) {
      if (mayBeImmutable && this.isTime(word, executionEnv)) continue;
      this.constants.add(magnitudeOf(word) ?? word);
      if (looksLikeAddress(word)) this.addresses.add(toAddress(word));
    }
  }
}
