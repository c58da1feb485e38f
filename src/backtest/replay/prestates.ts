import { z } from "zod";

import { internCode } from "../../chain/code";
import type { Address } from "../../chain/hex";
import type { Client } from "../node/client";
import { NodeError } from "../node/errors";
import { askFor, BYTES, COUNT, type Header, QUANTITY } from "../node/shapes";
import type { BlockState } from "./block-state";
import type { ParentState } from "./parent-state";

const PRESTATE = z.record(
  z.string().regex(/^0x[0-9a-f]{40}$/i),
  z.object({
    nonce: COUNT.optional(),
    balance: QUANTITY.optional(),
    code: BYTES.optional(),
    storage: z.record(QUANTITY, QUANTITY).optional(),
  }),
);

/** What one transaction read, as it was just before it. */
export type Prestate = z.infer<typeof PRESTATE>;

const TRACER = { tracer: "prestateTracer" };
/** For each trace of a transaction, the node executes all before it. */
const MOST_TRACED_ALONE = 8;

/** One `prestateTracer` call in place of a round trip for each slot, where the node has it. */
export class Prestates {
  private servedAlone = true;

  constructor(
    private readonly rpc: Client,
    private served: boolean,
  ) {}

  /** By transaction index: those that are wanted, and maybe others. Empty when the node cannot tell. */
  async of(header: Header, wanted: readonly number[]): Promise<(Prestate | undefined)[]> {
    if (!this.served || wanted.length === 0) return [];
    // A trace of the whole block holds the code of every contract, once for each transaction.
    const isFew = wanted.length <= Math.min(MOST_TRACED_ALONE, header.transactions.length / 2);
    const alone = isFew && this.servedAlone;
    try {
      return await (alone ? this.ofTransactions(header, wanted) : this.ofBlock(header));
    } catch (error) {
      if (!(error instanceof NodeError)) throw error;
      if (alone) this.servedAlone = false;
      else this.served = false;
      return this.of(header, wanted);
    }
  }

  private ofTransactions(
    { transactions }: Header,
    wanted: readonly number[],
  ): Promise<(Prestate | undefined)[]> {
    return Promise.all(
      transactions.map(async (hash, index) =>
        wanted.includes(index)
          ? askFor(this.rpc, PRESTATE, "debug_traceTransaction", hash, TRACER)
          : undefined,
      ),
    );
  }

  private async ofBlock({ number, transactions }: Header): Promise<Prestate[]> {
    const shape = z.array(z.object({ result: PRESTATE })).length(transactions.length);
    const traces = await askFor(this.rpc, shape, "debug_traceBlockByNumber", number, TRACER);
    return traces.map(({ result }) => result);
  }
}

/** A contract whose nonce and code no transaction changes before its first opcode. */
function isPlainContract({ code = "0x", nonce, balance }: Prestate[string]): boolean {
  return code !== "0x" && !code.startsWith("0xef") && nonce !== undefined && balance !== undefined;
}

/**
 * Call it just before each transaction. What no earlier one has written still has the parent's
 * value. Tracers differ on senders, authorities and new accounts, so those are fetched, all at once.
 */
export async function learnPrestate(
  parent: ParentState,
  prestate: Prestate,
  current: BlockState,
): Promise<void> {
  const others: Address[] = [];
  for (const [key, account] of Object.entries(prestate)) {
    const address = key.toLowerCase();
    const isPlain = isPlainContract(account);
    if (isPlain && current.isUnchanged(address)) {
      parent.learnAccount(address, {
        nonce: BigInt(account.nonce!),
        balance: BigInt(account.balance!),
        code: internCode(account.code!),
      });
    } else others.push(address);
    if (!isPlain) continue;
    for (const [slot, value] of Object.entries(account.storage ?? {})) {
      if (!current.isUnchanged(address, BigInt(slot))) continue;
      parent.learnSlot(address, BigInt(slot), BigInt(value));
    }
  }
  await Promise.all(others.map((address) => parent.account(address)));
}
