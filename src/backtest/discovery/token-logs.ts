import { z } from "zod";

import { type Address, toQuantity, toWord } from "../../chain/hex";
import { TRANSFER } from "../../engine/trace/transfers";
import type { Client } from "../node/client";
import { NodeError } from "../node/errors";
import { askFor, type Header, RECEIPT } from "../node/shapes";
import { Coverage } from "./coverage";
import { Narrowing } from "./narrowing";
import { type Segment, SIGHTING, type Sighting } from "./sighting";

/** Finds the transfers of a token to or from a holder, which need not call the holder at all. */
export class TokenLogs {
  private readonly narrowing = new Narrowing();
  private readonly coverage: Coverage;

  constructor(private readonly rpc: Client) {
    this.coverage = new Coverage(rpc, (header) => this.findsLogOf(header));
  }

  async find(segment: Segment, token: Address, holder: Address): Promise<Sighting[]> {
    await this.coverage.check(segment);
    const topic = toWord(BigInt(holder));
    const withTopics = (...topics: (string | null)[]): Promise<Sighting[]> =>
      this.narrowing.collect(segment, ({ fromBlock, toBlock }) =>
        this.logs({
          fromBlock: toQuantity(fromBlock),
          toBlock: toQuantity(toBlock),
          address: token,
          topics,
        }),
      );
    return [...(await withTopics(TRANSFER, topic)), ...(await withTopics(TRANSFER, null, topic))];
  }

  private logs(filter: object): Promise<Sighting[]> {
    return askFor(this.rpc, z.array(SIGHTING), "eth_getLogs", filter);
  }

  private async findsLogOf({ number, transactions }: Header): Promise<boolean> {
    for (const hash of transactions.toReversed()) {
      const [log] = (await askFor(this.rpc, RECEIPT, "eth_getTransactionReceipt", hash)).logs;
      if (log === undefined) continue;
      const { address, topics } = log;
      const found = await this.logs({ fromBlock: number, toBlock: number, address, topics });
      if (found.some(({ transactionHash }) => transactionHash === hash)) return true;
      throw new NodeError(`The node's eth_getLogs misses block ${Number(number)}.`, "unsupported");
    }
    return false;
  }
}
