import { z } from "zod";

import type { BlockRange } from "../node/archive";
import { COUNT, HASH, type Header } from "../node/shapes";

/** A transaction that may involve an adopter. */
export const CANDIDATE = z.object({
  blockNumber: COUNT,
  transactionHash: HASH,
  /** From `trace_filter`: whether the adopter may have paid ETH in it. Absent when that is not known. */
  spends: z.boolean().optional(),
});
export type Candidate = z.infer<typeof CANDIDATE>;

/** Blocks that are searched and judged together. */
export interface Segment extends BlockRange {
  /** Its last block, whose hash stands for all of them. */
  readonly lastHeader: Header;
}
