import { z } from "zod";

import { internCode } from "../../chain/code";
import type { Address } from "../../chain/hex";
import type { Client } from "../node/client";
import { NodeError } from "../node/errors";
import { askFor, BYTES, COUNT, type Header, QUANTITY } from "../node/shapes";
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

/** One `prestateTracer` call in place of a round trip for each slot, where the node has it. */
export class Prestates {
  constructor(
    private readonly rpc: Client,
    private served: boolean,
  ) {}

  /** By transaction index; empty when the node cannot tell. */
  async of({ number, transactions }: Header): Promise<Prestate[]> {
    if (!this.served) return [];
    const shape = z.array(z.object({ result: PRESTATE })).length(transactions.length);
    const tracer = { tracer: "prestateTracer" };
    try {
      const traces = await askFor(this.rpc, shape, "debug_traceBlockByNumber", number, tracer);
      return traces.map(({ result }) => result);
    } catch (error) {
      if (!(error instanceof NodeError)) throw error;
      this.served = false;
      return [];
    }
  }
}

/** A contract whose nonce and code no transaction changes before its first opcode. */
function isPlainContract({ code = "0x", nonce, balance }: Prestate[string]): boolean {
  return code !== "0x" && !code.startsWith("0xef") && nonce !== undefined && balance !== undefined;
}

/**
 * Call it just before each transaction. Whatever the parent state does not know by then, no earlier
 * transaction has written, unless one wiped the account; so its value is still the parent's. Tracers
 * differ on senders, authorities and new accounts, so those are fetched, all at once.
 */
export async function learnPrestate(
  state: ParentState,
  prestate: Prestate,
  wiped: ReadonlySet<Address>,
): Promise<void> {
  const others: Address[] = [];
  for (const [key, account] of Object.entries(prestate)) {
    const address = key.toLowerCase();
    if (wiped.has(address) || !isPlainContract(account)) {
      others.push(address);
      continue;
    }
    state.learnAccount(address, {
      nonce: BigInt(account.nonce!),
      balance: BigInt(account.balance!),
      code: internCode(account.code!),
    });
    for (const [slot, value] of Object.entries(account.storage ?? {})) {
      state.learnSlot(address, BigInt(slot), BigInt(value));
    }
  }
  await Promise.all(others.map((address) => state.account(address)));
}
