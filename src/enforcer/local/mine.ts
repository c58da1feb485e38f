import { fetchBlock } from "../../chain/block";
import { toQuantity } from "../../chain/hex";
import type { Rpc, RpcRequest } from "../../chain/rpc";
import { CredibleError } from "../../errors";
import { show } from "../../registration/fields";
import { paramsOf } from "../methods";
import type { BlockBuilder } from "./block-builder";
import type { LocalChain } from "./chain";

function numberOf(method: string, value: unknown): bigint | undefined {
  if (value === undefined || value === null) return undefined;
  if (/^(\d+|0x[0-9a-f]+)$/i.test(`${value as string}`)) return BigInt(value as string);
  throw new CredibleError(`${method} takes whole numbers such as "0x10", not ${show(value)}.`);
}

/** Carries out `evm_mine` or `hardhat_mine`, a vetted block at a time while transactions wait. */
export async function mine(
  request: RpcRequest,
  builder: BlockBuilder,
  chain: LocalChain,
  network: Rpc,
): Promise<unknown> {
  const { method } = request;
  const [first, second] = paramsOf(request).map((value) => numberOf(method, value));
  if (!(await builder.hasMinable())) {
    chain.forget();
    return network.request(request);
  }
  if (method === "evm_mine") return builder.build(() => network.request(request), first);

  const interval = second ?? 1n;
  const blocks = (count: bigint): Promise<unknown> =>
    network.request({ method, params: [toQuantity(count), toQuantity(interval)] });
  let timestamp: bigint | undefined;
  let left = first ?? 1n;
  for (; left > 0n && (await builder.hasMinable()); left--) {
    await builder.build(() => blocks(1n), timestamp);
    timestamp = BigInt((await fetchBlock(chain.rpc, "latest")).timestamp) + interval;
  }
  if (left === 0n) return true;
  if (timestamp !== undefined) await chain.pin(timestamp);
  chain.forget();
  return blocks(left);
}
