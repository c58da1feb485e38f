import type { EVMResult } from "@ethereumjs/evm";

import type { Awaitable } from "../../chain/awaitable";
import type { Address } from "../../chain/hex";
import type { Rules } from "../../chain/rules";
import type { Execution } from "./execution";
import { withEvm } from "./pooled-evm";
import { evmAddress } from "./evm-address";

export interface Call {
  readonly from: Address;
  readonly to: Address;
  readonly data: Uint8Array;
  readonly gasLimit: bigint;
  readonly value?: bigint;
  /** The sender, unless given. */
  readonly origin?: Address;
  readonly gasPrice?: bigint;
  readonly isStatic?: boolean;
  /** Leaves only the target warm at the start. */
  readonly coldPrecompiles?: boolean;
}

/** What a transaction that calls with this data pays before its first opcode, from Istanbul on. */
export function intrinsicGas(data: Uint8Array): bigint {
  return BigInt(data.reduce((gas, byte) => gas + (byte === 0 ? 4 : 16), 21_000));
}

/**
 * Runs a message without a transaction around it: no fee, nonce or intrinsic gas. The target and
 * the standard precompiles start warm.
 */
export function runCall(call: Call, rules: Rules, execution: Execution): Awaitable<EVMResult> {
  return withEvm(rules, execution, (evm) => {
    if (!call.coldPrecompiles) execution.world.warmPrecompiles = evm.precompileAddresses;
    execution.world.warmForever(call.to);
    return evm.begin({
      data: call.data,
      gasLimit: call.gasLimit,
      value: call.value,
      gasPrice: call.gasPrice,
      isStatic: call.isStatic,
      block: evm.block(),
      caller: evmAddress(call.from),
      origin: evmAddress(call.origin ?? call.from),
      to: evmAddress(call.to),
      skipNonceIncrement: true,
    });
  });
}
