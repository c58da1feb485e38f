import type { FunctionFragment } from "ethers";

import { type Address, toBigInt, toBytes } from "../../chain/hex";
import type { Log } from "../../chain/receipt";
import { staticCall } from "../../engine/static-call";
import type { ExecutionEnv } from "../../engine/trace/execute";
import type { Target } from "../setup/targets-and-senders";

/** How many words are taken from each of a call's output, logs and storage. */
export const MOST_WORDS = 24;
const GETTER_GAS = 500_000n;

export function wordsIn(bytes: Uint8Array): bigint[] {
  const length = Math.min(Math.floor(bytes.length / 32), MOST_WORDS);
  return Array.from({ length }, (_, at) => toBigInt(bytes.subarray(32 * at, 32 * at + 32)));
}

/** The words that a call returned or logged, which is how a contract hands out an id. */
export function outputWordsOf(output: Uint8Array, logs: readonly Log[]): bigint[] {
  const logged = logs.flatMap(({ topics, data }) => [
    ...topics.slice(1).map(BigInt),
    ...wordsIn(toBytes(data)),
  ]);
  return [...wordsIn(output), ...logged.slice(0, MOST_WORDS)];
}

/** What a target's view functions without arguments return, but for those that return text. */
export async function readGetters(
  { address: to, abi }: Target,
  from: Address,
  executionEnv: ExecutionEnv,
): Promise<{ fragment: FunctionFragment; words: bigint[] }[]> {
  const getters: FunctionFragment[] = [];
  abi.forEachFunction((each) => each.constant && !each.inputs.length && getters.push(each));
  const results = [];
  for (const fragment of getters) {
    if (fragment.outputs.some(({ type }) => type === "string")) continue;
    const call = { from, to, data: toBytes(fragment.selector), gasLimit: GETTER_GAS };
    const { error, output } = await staticCall(call, executionEnv, executionEnv.state);
    if (error === undefined) results.push({ fragment, words: wordsIn(output) });
  }
  return results;
}
