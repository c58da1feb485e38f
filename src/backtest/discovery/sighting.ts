import { z } from "zod";

import type { BlockRange } from "../node/archive";
import { COUNT, HASH, type Header } from "../node/shapes";

/** A transaction that may involve an adopter. */
export const SIGHTING = z.object({ blockNumber: COUNT, transactionHash: HASH });
export type Sighting = z.infer<typeof SIGHTING>;

/** Blocks that are searched and judged together. */
export interface Segment extends BlockRange {
  /** Its last block, whose hash stands for all of them. */
  readonly anchor: Header;
}
