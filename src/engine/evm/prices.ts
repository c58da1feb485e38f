import type { Common } from "@ethereumjs/common";

import { type Opcode, type RunState, subMemUsage } from "./internals";
import { MAX_SMALL } from "./stack";

/** ethereumjs's prices as numbers, for the inline opcodes. */
export class Prices {
  /** By opcode: its base fee, or more than any stretch has where the hardfork lacks it. */
  readonly ofOpcodes: Int32Array;
  private readonly byMemorySize = new Map<number, number>();

  constructor(
    opcodes: readonly Opcode[],
    private readonly common: Common,
  ) {
    this.ofOpcodes = Int32Array.from(opcodes, ({ opcodeInfo: { isInvalid, fee } }) =>
      isInvalid ? MAX_SMALL : fee,
    );
  }

  /** What it costs to grow the memory from nothing to `size` bytes. */
  ofMemory(size: number): number {
    let price = this.byMemorySize.get(size);
    if (price === undefined) {
      const empty = { memoryWordCount: 0n, highestMemCost: 0n } as RunState;
      price = Number(subMemUsage(empty, 0n, BigInt(size), this.common));
      this.byMemorySize.set(size, price);
    }
    return price;
  }
}

/** Halts the frame if it has less. */
export function useGas(state: RunState, gas: bigint): void {
  if (gas <= state.gasLeft) state.gasLeft -= gas;
  else state.interpreter.useGas(gas);
}
