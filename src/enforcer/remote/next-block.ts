import { type BlockEnv, blockEnvOf, type RpcBlock } from "../../chain/block";
import type { Rpc } from "../../chain/rpc";

/** EIP-1559, with Ethereum's parameters. */
function nextBaseFee({ baseFee, gasLimit }: BlockEnv, gasUsed: bigint): bigint {
  const target = gasLimit / 2n;
  if (target === 0n) return baseFee;
  const change = (baseFee * (gasUsed - target)) / target / 8n;
  return baseFee + (gasUsed > target && change === 0n ? 1n : change);
}

/**
 * A guess at the block after `latest`. Its coinbase, PREVRANDAO and blob fee are those of `latest`,
 * since nobody knows the real ones yet.
 * @param pending What the node shows as its pending block, which knows a development node's clock.
 */
export function guessNextBlock(latest: RpcBlock, pending: RpcBlock | null, rpc: Rpc): BlockEnv {
  const env = blockEnvOf(latest, rpc);
  const follows = pending?.parentHash === latest.hash;
  const now = BigInt(follows ? pending.timestamp : Math.floor(Date.now() / 1000));
  return {
    ...env,
    number: env.number + 1n,
    timestamp: now > env.timestamp ? now : env.timestamp + 1n,
    baseFee:
      follows && pending.baseFeePerGas
        ? BigInt(pending.baseFeePerGas)
        : nextBaseFee(env, BigInt(latest.gasUsed)),
  };
}
