// Gas handlers that answer without a promise, for the frequent opcodes whose price varies. They put
// ethereumjs's own functions and parameters together as its asynchronous handlers do.
import type { Common } from "@ethereumjs/common";
import { EVMError } from "@ethereumjs/evm";

import { andThen, type Awaitable } from "../../chain/awaitable";
import { NO_BYTES, toAddress, toWordBytes } from "../../chain/hex";
import type { EvmContext } from "./execution";
import { type RunState, subMemUsage, updateSstoreGasEIP2200 } from "./internals";
import { operand } from "./operands";
import { addressOf } from "./world-adapters";

export type GasHandler = (state: RunState, baseFee: bigint) => Awaitable<bigint>;

const LOG0 = 0xa0;

function refuseIfStatic({ env }: RunState): void {
  // eslint-disable-next-line @typescript-eslint/only-throw-error -- how ethereumjs halts
  if (env.isStatic) throw new EVMError(EVMError.errorMessages.STATIC_STATE_CHANGE);
}

function storageBytes(value: bigint): Uint8Array {
  return value === 0n ? NO_BYTES : toWordBytes(value);
}

/** By opcode. `standardSstore` prices a write on the hardforks that these do not cover. */
export function gasHandlers(
  common: Common,
  context: EvmContext,
  standardSstore: GasHandler,
): Map<number, GasHandler> {
  const hasBerlinPrices = common.isActivatedEIP(2929) && !common.isActivatedEIP(8037);

  /** For an opcode that takes a memory offset first, and the range's length at `lengthAt`. */
  function memoryRange(lengthAt: number, perWord: bigint): GasHandler {
    return (state, baseFee) => {
      const length = operand(state, lengthAt);
      const growth = subMemUsage(state, operand(state, 0), length, common);
      return baseFee + growth + perWord * ((length + 31n) >> 5n);
    };
  }

  const memoryOnly = memoryRange(1, 0n);
  const copy = memoryRange(2, common.param("copyGas"));

  const log: GasHandler = (state, baseFee) => {
    refuseIfStatic(state);
    const topics = common.param("logTopicGas") * BigInt(state.opCode - LOG0);
    return memoryOnly(state, baseFee + topics + common.param("logDataGas") * operand(state, 1));
  };

  /** Warms the slot on top of the stack, and says whether it was warm already. */
  function warmSlot(state: RunState): boolean {
    return context.execution.world.warm(addressOf(state.env.address), operand(state, 0));
  }

  const sload: GasHandler = (state, baseFee) =>
    baseFee + common.param(warmSlot(state) ? "warmstoragereadGas" : "coldsloadGas");

  const accountRead: GasHandler = (state, baseFee) => {
    const wasWarm = context.execution.world.warm(toAddress(operand(state, 0)));
    return baseFee + common.param(wasWarm ? "warmstoragereadGas" : "coldaccountaccessGas");
  };

  const sstore: GasHandler = (state, baseFee) => {
    const { world, flatStorageCost } = context.execution;
    refuseIfStatic(state);
    if (flatStorageCost) return warmSlot(state) ? 100n : 2100n;
    if (!hasBerlinPrices) return standardSstore(state, baseFee);
    const address = addressOf(state.env.address);
    const value = operand(state, 1);
    const slot = operand(state, 0);
    return andThen(world.storage(address, slot), (current) =>
      andThen(world.originalStorage(address, slot), (original) => {
        const write = updateSstoreGasEIP2200(
          state,
          storageBytes(current),
          storageBytes(original),
          storageBytes(value),
          toWordBytes(slot),
          common,
        );
        return baseFee + write + (warmSlot(state) ? 0n : common.param("coldsloadGas"));
      }),
    );
  };

  const handlers = new Map<number, GasHandler>([
    [0x20, memoryRange(1, common.param("keccak256WordGas"))], // KECCAK256
    [0x37, copy], // CALLDATACOPY
    [0x39, copy], // CODECOPY
    [0x55, sstore],
    [0xf3, memoryOnly], // RETURN
    [0xfd, memoryOnly], // REVERT
  ]);
  for (let topics = 0; topics <= 4; topics++) handlers.set(LOG0 + topics, log);
  if (hasBerlinPrices) {
    handlers.set(0x54, sload);
    // BALANCE, EXTCODESIZE and EXTCODEHASH
    for (const opcode of [0x31, 0x3b, 0x3f]) handlers.set(opcode, accountRead);
  }
  return handlers;
}
