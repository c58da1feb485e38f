// Gas handlers that answer without a promise, for the frequent opcodes whose price varies. They put
// ethereumjs's own functions and parameters together as its asynchronous handlers do.
import type { Common } from "@ethereumjs/common";
import { EVMError } from "@ethereumjs/evm";

import { andThen, type Awaitable } from "../../chain/awaitable";
import { type Address, NO_BYTES, toWordBytes } from "../../chain/hex";
import { mayBeDelegation } from "./bytecode";
import type { EvmContext } from "./execution";
import { maxCallGas, type RunState, subMemUsage, updateSstoreGasEIP2200 } from "./internals";
import { loadOwnAccount, operand } from "./operands";
import { addressOf, evmAddressIn } from "./evm-address";

export type GasHandler = (state: RunState, baseFee: bigint) => Awaitable<bigint>;

const LOG0 = 0xa0;

function refuseIfStatic({ env }: RunState): void {
  // eslint-disable-next-line @typescript-eslint/only-throw-error -- how ethereumjs halts
  if (env.isStatic) throw new EVMError(EVMError.errorMessages.STATIC_STATE_CHANGE);
}

function storageBytes(value: bigint): Uint8Array {
  return value === 0n ? NO_BYTES : toWordBytes(value);
}

/** By opcode. `standard` is ethereumjs's handler of the running opcode, for the rarer cases. */
export function gasHandlers(
  common: Common,
  context: EvmContext,
  standard: GasHandler,
): Map<number, GasHandler> {
  const hasBerlinPrices = common.isActivatedEIP(2929) && !common.isActivatedEIP(8037);
  const hasDelegations = common.isActivatedEIP(7702);

  /** For an opcode that takes a memory offset first, and the range's length at `lengthAt`. */
  function memoryRange(
    lengthAt: number,
    perWord: bigint,
  ): (...args: Parameters<GasHandler>) => bigint {
    return (state, baseFee) => {
      const length = operand(state, lengthAt);
      const growth = subMemUsage(state, operand(state, 0), length, common);
      return baseFee + growth + perWord * ((length + 31n) >> 5n);
    };
  }

  const memoryOnly = memoryRange(1, 0n);
  const copy = memoryRange(2, common.param("copyGas"));

  const returnDataCopy: GasHandler = (state, baseFee) =>
    operand(state, 2) + operand(state, 1) > state.returnBytes.length
      ? standard(state, baseFee)
      : copy(state, baseFee);

  const memoryCopy: GasHandler = (state, baseFee) =>
    copy(state, baseFee) + subMemUsage(state, operand(state, 1), operand(state, 2), common);

  const exp: GasHandler = (state, baseFee) => {
    const exponent = operand(state, 1);
    const bytes = exponent === 0n ? 0 : (exponent.toString(16).length + 1) >> 1;
    return baseFee + common.param("expByteGas") * BigInt(bytes);
  };

  const selfdestruct: GasHandler = (state, baseFee) =>
    andThen(loadOwnAccount(state, context), () => standard(state, baseFee));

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

  /** Warms the account. */
  function accessPrice(address: Address): bigint {
    const wasWarm = context.execution.world.warm(address);
    return common.param(wasWarm ? "warmstoragereadGas" : "coldaccountaccessGas");
  }

  const accountRead: GasHandler = (state, baseFee) =>
    baseFee + accessPrice(addressOf(evmAddressIn(operand(state, 0))));

  const sstore: GasHandler = (state, baseFee) => {
    const { world, flatStorageCost } = context.execution;
    refuseIfStatic(state);
    if (flatStorageCost) return warmSlot(state) ? 100n : 2100n;
    if (!hasBerlinPrices) return standard(state, baseFee);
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

  /** @param hasValue Whether a value comes between the target and the two ranges of memory. */
  function call(hasValue: boolean): GasHandler {
    const input = hasValue ? 3 : 2;
    return (state, baseFee) => {
      const { world } = context.execution;
      const [outputSize, outputOffset] = [operand(state, input + 3), operand(state, input + 2)];
      if (hasValue && operand(state, 2) !== 0n) return standard(state, baseFee);
      const target = addressOf(evmAddressIn(operand(state, 1)));
      const price = (): bigint => {
        const gas =
          baseFee +
          subMemUsage(state, operand(state, input), operand(state, input + 1), common) +
          subMemUsage(state, outputOffset, outputSize, common) +
          accessPrice(target);
        // If that is more than the frame has, it halts before the limit is used.
        state.messageGasLimit = maxCallGas(operand(state, 0), state.gasLeft - gas, state, common);
        return gas;
      };
      if (!hasDelegations) return price();
      return andThen(world.account(target), ({ code }) =>
        mayBeDelegation(code) ? standard(state, baseFee) : price(),
      );
    };
  }

  const handlers = new Map<number, GasHandler>([
    [0x0a, exp],
    [0x20, memoryRange(1, common.param("keccak256WordGas"))], // KECCAK256
    [0x37, copy], // CALLDATACOPY
    [0x39, copy], // CODECOPY
    [0x3e, returnDataCopy],
    [0x53, (state, baseFee) => baseFee + subMemUsage(state, operand(state, 0), 1n, common)], // MSTORE8
    [0x55, sstore],
    [0x5e, memoryCopy],
    [0xf3, memoryOnly], // RETURN
    [0xfd, memoryOnly], // REVERT
    [0xff, selfdestruct],
  ]);
  for (let topics = 0; topics <= 4; topics++) handlers.set(LOG0 + topics, log);
  if (hasBerlinPrices) {
    handlers.set(0x54, sload);
    // BALANCE, EXTCODESIZE and EXTCODEHASH
    for (const opcode of [0x31, 0x3b, 0x3f]) handlers.set(opcode, accountRead);
    // CALL and CALLCODE, and DELEGATECALL and STATICCALL
    for (const opcode of [0xf1, 0xf2]) handlers.set(opcode, call(true));
    for (const opcode of [0xf4, 0xfa]) handlers.set(opcode, call(false));
  }
  return handlers;
}
