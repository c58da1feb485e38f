import type { EdrNetworkConfig, NetworkConfig } from "hardhat/types/config";

import { fetchBlock } from "../../chain/block.js";
import { type Hex, toQuantity } from "../../chain/hex.js";
import { ask, type Rpc } from "../../chain/rpc.js";
import type { SendFields } from "../../enforcer/host-setup.js";
import { messageOf } from "../../errors.js";

interface FeeHistory {
  readonly baseFeePerGas: readonly Hex[];
  readonly reward: readonly (readonly Hex[])[];
}

interface Fees {
  readonly cap: bigint;
  readonly tip: bigint;
}

/** The last block's median tip, and a cap that outlasts two more full blocks. */
async function suggestedFees(rpc: Rpc): Promise<Fees> {
  const history = await ask<FeeHistory>(rpc, "eth_feeHistory", "0x1", "latest", [50]);
  const nodeTip = (): Promise<Hex> => ask<Hex>(rpc, "eth_maxPriorityFeePerGas").catch(() => "0x1");
  const tip = BigInt(history.reward[0]![0]!) || BigInt(await nodeTip()) || 1n;
  return { cap: (BigInt(history.baseFeePerGas.at(-1)!) * 81n) / 64n, tip };
}

async function feesOf(fields: SendFields, config: NetworkConfig, rpc: Rpc): Promise<SendFields> {
  const { gasPrice, maxFeePerGas, maxPriorityFeePerGas } = fields;
  if (gasPrice || (maxFeePerGas && maxPriorityFeePerGas)) return {};
  const namesNone = !maxFeePerGas && !maxPriorityFeePerGas;
  if (config.gasPrice !== "auto") return namesNone ? { gasPrice: toQuantity(config.gasPrice) } : {};

  let suggested = await suggestedFees(rpc).catch(() => undefined);
  if (suggested === undefined) {
    const price = await ask<Hex>(rpc, "eth_gasPrice");
    if (namesNone) return { gasPrice: price };
    suggested = { cap: BigInt(price), tip: BigInt(price) };
  }
  const [cap, tip] = [
    BigInt(maxFeePerGas ?? suggested.cap),
    BigInt(maxPriorityFeePerGas ?? suggested.tip),
  ];
  return {
    maxFeePerGas: toQuantity(cap < tip ? cap + tip : cap),
    maxPriorityFeePerGas: toQuantity(tip),
  };
}

/** A little below the latest block's limit, as the next may have a lower one. */
async function gasCeiling(rpc: Rpc): Promise<number> {
  return Math.floor(Number((await fetchBlock(rpc, "latest")).gasLimit) * 0.95);
}

/** All the gas that a transaction may have. Without a cap in the config, the enforcer's default is that. */
async function mostGas(
  { transactionGasCap: cap }: EdrNetworkConfig,
  rpc: Rpc,
): Promise<Hex | undefined> {
  if (cap === undefined) return undefined;
  const { gasLimit } = await ask<{ gasLimit: Hex }>(rpc, "eth_getBlockByNumber", "pending", false);
  return cap !== false && cap < BigInt(gasLimit) ? toQuantity(cap) : gasLimit;
}

async function gasOf(
  fields: SendFields,
  config: NetworkConfig,
  rpc: Rpc,
): Promise<Hex | undefined> {
  if (config.gas !== "auto") return toQuantity(config.gas);
  let estimate: Hex;
  try {
    estimate = await ask<Hex>(rpc, "eth_estimateGas", fields);
  } catch (error) {
    const reason = (error as { data?: { reason?: unknown } }).data?.reason;
    if (config.type === "edr-simulated" && reason === "InternalCallOutOfGas")
      return mostGas(config, rpc);
    if (/execution error/i.test(messageOf(error))) return toQuantity(await gasCeiling(rpc));
    throw error;
  }
  if (config.gasMultiplier === 1) return estimate;
  const [gas, ceiling] = [
    Math.floor(Number(estimate) * config.gasMultiplier),
    await gasCeiling(rpc),
  ];
  return toQuantity(gas > ceiling ? ceiling - 1 : gas);
}

/**
 * Hardhat fills in a send's fees, gas and sender beneath every plugin's hook. The verdict depends on
 * them, so we choose them first, by Hardhat's rules, and leave it nothing to fill in.
 */
export async function completeSend(
  given: SendFields,
  config: NetworkConfig,
  rpc: Rpc,
): Promise<SendFields> {
  const from = given.from ?? config.from ?? (await ask<Hex[]>(rpc, "eth_accounts"))[0];
  const fields = { ...given, from, ...(await feesOf(given, config, rpc)) };
  return { ...fields, gas: fields.gas ?? (await gasOf(fields, config, rpc)) };
}
