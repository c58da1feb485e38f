import { z } from "zod";

import { type Address, toQuantity, toWord } from "../../chain/hex";
import { TRANSFER } from "../../engine/trace/transfers";
import type { Client } from "../node/client";
import { NodeError } from "../node/errors";
import { askFor, type Header, RECEIPT } from "../node/shapes";
import { IndexCheck } from "./index-check";
import { RangeSplitter } from "./range-splitter";
import { type Segment, CANDIDATE, type Candidate } from "./candidate";

/** Finds the transfers of a token to or from a holder, which need not call the holder at all. */
export class TokenLogs {
  private readonly splitter = new RangeSplitter();
  private readonly indexCheck: IndexCheck;

  constructor(private readonly rpc: Client) {
    this.indexCheck = new IndexCheck(rpc, (header) => this.findsLogOf(header));
  }

  async find(segment: Segment, token: Address, holder: Address): Promise<Candidate[]> {
    await this.indexCheck.check(segment);
    const topic = toWord(BigInt(holder));
    const withTopics = (...topics: (string | null)[]): Promise<Candidate[]> =>
      this.splitter.collect(segment, ({ fromBlock, toBlock }) =>
        this.logs({
          fromBlock: toQuantity(fromBlock),
          toBlock: toQuantity(toBlock),
          address: token,
          topics,
        }),
      );
    return [...(await withTopics(TRANSFER, topic)), ...(await withTopics(TRANSFER, null, topic))];
  }

  private logs(filter: object): Promise<Candidate[]> {
    return askFor(this.rpc, z.array(CANDIDATE), "eth_getLogs", filter);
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
