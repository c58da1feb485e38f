import type { EVMResult, Message } from "@ethereumjs/evm";

import type { Awaitable } from "../../chain/awaitable";
import type { BlockEnv } from "../../chain/block";
import type { Address } from "../../chain/hex";
import type { Log } from "../../chain/receipt";
import type { World } from "./world";

export type CallKind = "call" | "staticcall" | "delegatecall" | "callcode";
export type FrameKind = CallKind | "create";

/** A frame just before an opcode. */
export interface Step {
  readonly pc: number;
  readonly opcode: { readonly code: number; readonly name: string };
  /** Bottom first. */
  readonly stack: readonly bigint[];
  readonly memory: Uint8Array;
  readonly depth: number;
}

/**
 * Stands around a frame. It calls `proceed` to run the frame, or answers in its place. If it gives
 * its result without a promise, the caller's frame goes on without yielding.
 */
export type FrameHook = (
  kind: FrameKind,
  message: Message,
  proceed: () => Awaitable<EVMResult>,
) => Awaitable<EVMResult>;

export interface Hooks {
  readonly frame?: FrameHook;
  /** A call that failed before it had a frame, for lack of balance or of depth. */
  readonly refusedCall?: (kind: CallKind, message: Message) => void;
  /** The address of the creation that has just opened, before its code runs. */
  readonly newContract?: (address: Address) => void;
  readonly log?: (log: Log) => void;
  /** Called at each SLOAD and SSTORE. */
  readonly storage?: (address: Address, slot: bigint, isWrite: boolean) => void;
  readonly keccak?: (preimage: Uint8Array, hash: bigint) => void;
  readonly selfdestruct?: (address: Address, beneficiary: Address) => void;
  /** Called at each JUMPI. Equal code is the same array, unless it is initcode. */
  readonly branch?: (code: Uint8Array, pc: number, taken: boolean, condition: bigint) => void;
  /** Called at each JUMP. */
  readonly jump?: (code: Uint8Array, destination: number) => void;
  /** Called at each LT, GT, SLT, SGT and EQ. `left` is the top of the stack; both are unsigned. */
  readonly comparison?: (code: Uint8Array, pc: number, left: bigint, right: bigint) => void;
  /** Called before every opcode, which makes execution several times slower. */
  readonly step?: (step: Step) => void;
}

/** The state, block and hooks of one transaction or call. */
export interface Execution {
  readonly world: World;
  /** Read afresh by every opcode, so a hook may replace it. */
  block: BlockEnv;
  readonly hooks: Hooks;
  /** Prices SSTORE as in an assertion's run: 100 warm, 2,100 cold, no refund. */
  readonly flatStorageCost?: boolean;
  /** What ORIGIN, GASPRICE and CHAINID give in place of the real values. Read afresh by each. */
  readonly overrides?: { origin?: Address; gasPrice?: bigint; chainId?: bigint };
  /** The frame hook may change who sends a message, so it is the one to check a call's funds. */
  readonly hookOwnsSender?: boolean;
}

/** What the opcodes share with their EVM. */
export interface EvmContext {
  execution: Execution;
  /** Runs the message of a call opcode, inside the frame hook. */
  openFrame(kind: CallKind, message: Message): Awaitable<EVMResult>;
}
