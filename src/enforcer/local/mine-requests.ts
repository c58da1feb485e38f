import { fetchBlock } from "../../chain/block";
import { toQuantity } from "../../chain/hex";
import type { RpcRequest } from "../../chain/rpc";
import { CredibleError } from "../../errors";
import { show } from "../../registration/fields";
import { paramsOf } from "../classify-methods";
import type { LocalNetwork } from "./local-network";
import type { Mempool } from "./mempool";

function numberOf(method: string, value: unknown): bigint | undefined {
  if (value === undefined || value === null) return undefined;
  if (/^(\d+|0x[0-9a-f]+)$/i.test(`${value as string}`)) return BigInt(value as string);
  throw new CredibleError(`${method} takes whole numbers such as "0x10", not ${show(value)}.`);
}

/** Carries out `evm_mine` or `hardhat_mine`, one judged block at a time while transactions wait. */
export async function mine(
  request: RpcRequest,
  mempool: Mempool,
  { rpc, logged, chain }: LocalNetwork,
): Promise<unknown> {
  const { method } = request;
  const [first, second] = paramsOf(request).map((value) => numberOf(method, value));
  if (!(await mempool.hasMinable())) return chain.change(() => logged.request(request));
  if (method === "evm_mine") return mempool.mineBlock(() => logged.request(request), first);

  const interval = second ?? 1n;
  const blocks = (count: bigint): Promise<unknown> =>
    logged.request({ method, params: [toQuantity(count), toQuantity(interval)] });
  let timestamp: bigint | undefined;
  let left = first ?? 1n;
  for (; left > 0n && (await mempool.hasMinable()); left--) {
    await mempool.mineBlock(() => blocks(1n), timestamp);
    timestamp = BigInt((await fetchBlock(rpc, "latest")).timestamp) + interval;
  }
  if (left === 0n) return true;
  if (timestamp !== undefined) await chain.pin(timestamp);
  return chain.change(() => blocks(left));
}
