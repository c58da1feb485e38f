import { Account } from "@ethereumjs/util";

import { andThen, type Awaitable } from "../../chain/awaitable";
import { addressOf } from "./evm-address";
import type { EvmContext } from "./execution";
import type { RunState } from "./internals";
import type { Memory } from "./memory";
import type { Stack } from "./stack";

/** The word that has `depth` others above it on the stack. It stays there. */
export function operand({ stack }: RunState, depth: number): bigint {
  return (stack as unknown as Stack).at(depth);
}

/** Takes an offset and a length from the stack, and gives a copy of that range of the memory. */
export function popRange({ stack, memory }: RunState): Uint8Array {
  return memory.read(Number(stack.pop()), Number(stack.pop()));
}

export function memoryOf({ memory }: RunState): Memory {
  return memory as unknown as Memory;
}

/** ethereumjs's CREATE and SELFDESTRUCT read the frame's own copy of its account. No other opcode does. */
export function loadOwnAccount({ env }: RunState, { execution }: EvmContext): Awaitable<void> {
  return andThen(execution.world.account(addressOf(env.address)), ({ nonce, balance }) => {
    env.contract = new Account(nonce, balance);
  });
}
