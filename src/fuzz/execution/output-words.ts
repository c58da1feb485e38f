import { toBigInt, toBytes } from "../../chain/hex";
import type { Log } from "../../chain/receipt";

/** How many words are taken from each of a call's output, logs and storage. */
export const MOST_WORDS = 24;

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
