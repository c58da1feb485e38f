import { z } from "zod";

import { type Address, toQuantity, toWord } from "../../chain/hex";
import { TRANSFER } from "../../engine/trace/transfers";
import type { BlockRange } from "../node/archive";
import type { Client } from "../node/client";
import { askFor } from "../node/shapes";
import { Narrowing } from "./narrowing";
import { SIGHTING, type Sighting } from "./sighting";

/** Finds the transfers of a token to or from a holder, which need not call the holder at all. */
export class TokenLogs {
  private readonly narrowing = new Narrowing();

  constructor(private readonly rpc: Client) {}

  async find(range: BlockRange, token: Address, holder: Address): Promise<Sighting[]> {
    const topic = toWord(BigInt(holder));
    const withTopics = (...topics: (string | null)[]): Promise<Sighting[]> =>
      this.narrowing.collect(range, ({ fromBlock, toBlock }) =>
        askFor(this.rpc, z.array(SIGHTING), "eth_getLogs", {
          fromBlock: toQuantity(fromBlock),
          toBlock: toQuantity(toBlock),
          address: token,
          topics,
        }),
      );
    return [...(await withTopics(TRANSFER, topic)), ...(await withTopics(TRANSFER, null, topic))];
  }
}
