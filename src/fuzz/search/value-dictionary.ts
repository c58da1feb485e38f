import { type FunctionFragment, ParamType } from "ethers";

import { type Address, toAddress, toBytes } from "../../chain/hex";
import { staticCall } from "../../engine/static-call";
import type { ExecutionEnv } from "../../engine/trace/execute";
import type { Trace } from "../../engine/trace/trace";
import { outputWordsOf, MOST_WORDS, wordsIn } from "../execution/output-words";
import type { Action } from "../setup/target-functions";
import type { ResolvedSetup } from "../setup/resolve-setup";
import type { NamedAccount } from "../setup/targets-and-senders";
import type { Call } from "../step";
import { leavesOf, RelativeTime, type Value, wordOf } from "../abi-value";
import { comparisonsOf, magnitudeOf } from "./comparison-operands";
import { constantsIn } from "./bytecode-constants";
import { SourceWeights } from "./source-weights";
import { BoundedSet } from "./bounded-set";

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
const GETTER_GAS = 500_000n;
/** A smaller input also equals lengths, offsets and flags, which are compared all the time. */
const DISTINCTIVE = 1024n;

function inputsOf({ args, value }: Call): Value[] {
  return [...args, value];
}

export function looksLikeAddress(word: Word): word is bigint {
  return typeof word === "bigint" && word >> 140n > 0n && word >> 160n === 0n;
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
    for (const { address: to, abi } of setup.targets) {
      await dictionary.scan(to, executionEnv);
      const getters: FunctionFragment[] = [];
      abi.forEachFunction((each) => each.constant && !each.inputs.length && getters.push(each));
      for (const { selector, outputs } of getters) {
        if (outputs.some(({ type }) => type === "string")) continue;
        const call = { from, to, data: toBytes(selector), gasLimit: GETTER_GAS };
        const { error, output } = await staticCall(call, executionEnv, executionEnv.state);
        if (error === undefined)
          dictionary.initial.push(...dictionary.sort(wordsIn(output), executionEnv));
      }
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
  async learn(call: Call, trace: Trace, executionEnv: ExecutionEnv): Promise<CallWords> {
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

    const written = trace.journal.flatMap((write) => (write.kind === "storage" ? write.value : []));
    const slots = [...trace.accessedSlots].flatMap(([address, all]) =>
      [...all].map((slot) => ({ address, slot })),
    );
    const read: bigint[] = [];
    for (const { address, slot } of slots.slice(0, MOST_WORDS))
      read.push(await executionEnv.state.storage(address, slot));
    const outputs = this.sort(outputWordsOf(trace.root.output, trace.logs), executionEnv);
    const stored = this.sort([...written.slice(0, MOST_WORDS), ...read], executionEnv);

    const texts = leavesOf(call.action.inputs, call.args).flatMap(({ type: { type }, value }) =>
      type === "string" || type === "bytes" ? { type, text: value as string } : [],
    );
    return { sender: call.sender, given, outputs, stored, texts };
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

  private isTime(word: bigint, { block }: ExecutionEnv): boolean {
    const isNear = word > this.start - DAY && word < block.timestamp + 5n * 365n * DAY;
    return isNear && word % 1_000_000n !== 0n;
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
