import type { Hex } from "../chain/hex";
import type { Memory } from "../engine/memory";
import { CredibleError } from "../errors";
import type { Discovered } from "./discovery/discovery";
import type { Segment } from "./discovery/candidate";
import { lookAhead } from "./look-ahead";
import { type BlockRange, blocksIn, confirmCanonical, fetchHeader } from "./node/archive";
import type { Client } from "./node/client";
import { NodeError, ReorgError } from "./node/errors";
import type { Header } from "./node/shapes";
import type { BlockLoader, LoadedBlock } from "./replay/block-loader";
import type { BlockOutcome } from "./replay/replay-block";
import type { BacktestTransaction } from "./types";

const SEGMENT_BLOCKS = 128;
/** The last segment is at least this long, so that a reorg at the tip stays within it. */
const DEEPEST_REORG = 64;
const REORGS_TOLERATED = 3;
const BLOCKS_AHEAD = 3;

/** Results that wait, on disk, until their blocks are known to be on the chain still. */
export interface ResultSink {
  add(results: readonly BacktestTransaction[]): Promise<void>;
  /** All that was added stands. */
  commit(): Promise<void>;
  /** Forgets what was added since the last commit. */
  discard(): Promise<void>;
}

export interface RangeSteps {
  readonly rpc: Client;
  readonly loader: BlockLoader;
  readonly sink: ResultSink;
  search(segment: Segment): Promise<Discovered>;
  replay(block: LoadedBlock, memory: Memory, candidates?: ReadonlySet<Hex>): Promise<BlockOutcome>;
  /** Every block up to this one is done. After a reorg the number goes back. */
  reached(blockNumber: number): void;
  warn(warning: string): void;
}

/** They end at fixed block numbers, so that runs over other ranges share their cached searches. */
function* segmentsOf({ fromBlock, toBlock: last }: BlockRange): Generator<BlockRange> {
  while (fromBlock <= last) {
    const end = fromBlock - (fromBlock % SEGMENT_BLOCKS) + SEGMENT_BLOCKS - 1;
    const toBlock = end + DEEPEST_REORG > last ? last : end;
    yield { fromBlock, toBlock };
    fromBlock = toBlock + 1;
  }
}

async function judgeSegment(steps: RangeSteps, segment: Segment, memory: Memory): Promise<Memory> {
  const { candidates } = await steps.search(segment);
  const numbers = blocksIn(segment).filter((number) => candidates?.has(number) ?? true);
  const blocks = lookAhead(numbers, BLOCKS_AHEAD, async (number) => {
    return [number, await steps.loader.load(number, candidates?.get(number))] as const;
  });
  for await (const [number, block] of blocks) {
    if (block) {
      const outcome = await steps.replay(block, memory, candidates?.get(number));
      await steps.sink.add(outcome.results);
      memory = outcome.memory;
    }
    steps.reached(number);
  }
  return memory;
}

/** A reorg shows up as all kinds of errors, so after any the segment's last header is looked at. */
async function judgeConfirmed(
  steps: RangeSteps,
  segment: Segment,
  before: Memory,
): Promise<Memory> {
  const memory = await judgeSegment(steps, segment, before).catch(async (error: unknown) => {
    const isDown = error instanceof NodeError && !error.isRefusal;
    if (!isDown) await confirmCanonical(steps.rpc, segment.lastHeader);
    throw error;
  });
  await confirmCanonical(steps.rpc, segment.lastHeader);
  return memory;
}

/** Judges a range in order. A segment that is reorganized meanwhile is judged again. */
export async function judgeRange(
  steps: RangeSteps,
  range: BlockRange,
  memory: Memory,
): Promise<void> {
  const { rpc, sink } = steps;
  let previous: Header | undefined;
  for (const blocks of segmentsOf(range)) {
    for (let reorgs = 0; ; reorgs++) {
      const lastHeader = await fetchHeader(rpc, blocks.toBlock);
      if (previous) await confirmCanonical(rpc, previous);
      try {
        memory = await judgeConfirmed(steps, { ...blocks, lastHeader }, memory);
        previous = lastHeader;
        break;
      } catch (error) {
        if (!(error instanceof ReorgError)) throw error;
        await sink.discard();
        steps.reached(blocks.fromBlock - 1);
        if (reorgs === REORGS_TOLERATED) {
          throw new CredibleError("The chain keeps reorganizing. End the range at an older block.");
        }
        steps.warn(
          `The chain was reorganized, so blocks ${blocks.fromBlock} to ${blocks.toBlock} were judged again.`,
        );
      }
    }
    await sink.commit();
    steps.reached(blocks.toBlock);
  }
}
