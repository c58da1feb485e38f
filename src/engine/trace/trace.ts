import type { Address, Hex } from "../../chain/hex";
import type { Log, Outcome } from "../../chain/receipt";
import type { Transaction } from "../../chain/transaction";
import type { CallKind, FrameKind } from "../evm/execution";
import type { Ending } from "../evm/frame-results";
import type { JournalEntry } from "../evm/world";

/** A moment of the transaction, as how much of each of the trace's lists had been written. */
export interface Mark {
  readonly journal: number;
  readonly logs: number;
  readonly touched: number;
}

export const START: Mark = { journal: 0, logs: 0, touched: 0 };

/** A call or a creation as it happened, whether or not it failed. */
export interface Frame extends Ending {
  readonly kind: FrameKind;
  readonly caller: Address;
  /** Whose storage the frame uses: under DELEGATECALL the delegating contract, or the new contract. */
  readonly target: Address;
  readonly codeAddress: Address;
  readonly value: bigint;
  readonly gasLimit: bigint;
  /** Whole calldata, or initcode. */
  readonly input: Uint8Array;
  /** On entry, before the value moves. */
  readonly pre: Mark;
  /** On exit. The marks of frames inside a failed one are invalid, since their entries were undone. */
  readonly post: Mark;
  readonly children: readonly Frame[];
}

/** A call as assertions see it. Creations have no record. */
export interface CallRecord {
  readonly id: number;
  /** The nearest recorded ancestor. */
  readonly parentId?: number;
  /** 1 for a record without a parent. */
  readonly depth: number;
  readonly kind: CallKind;
  /** 0x00000000 for calldata under four bytes. */
  readonly selector: Hex;
  /** False when the call, or a call around it, failed. */
  readonly survived: boolean;
  readonly frame: Frame;
  readonly pre: Mark;
  readonly post: Mark;
}

/** Two accounts whose balance triggers fire. A creation is one even when no ETH moves. */
export interface Movement {
  readonly from: Address;
  readonly to: Address;
}

/** All that a transaction did. Every list but `failedCalls` leaves out what was reverted. */
export interface Trace extends Outcome {
  readonly transaction: Transaction;
  readonly root: Frame;
  /** Indexed by id. */
  readonly calls: readonly CallRecord[];
  /** Their ids carry on from the last of `calls`. */
  readonly failedCalls: readonly CallRecord[];
  readonly logs: readonly Log[];
  /** Every write in order. Those past `root.post` settle the fees and the self-destructs. */
  readonly journal: readonly JournalEntry[];
  readonly movements: readonly Movement[];
  /** The sender, call targets, ends of movements and new contracts, in order of first touch. */
  readonly touched: readonly Address[];
  readonly accessedSlots: ReadonlyMap<Address, ReadonlySet<bigint>>;
  /** The inputs of KECCAK256 that are at least 32 bytes long, by their hash. */
  readonly preimages: ReadonlyMap<bigint, Uint8Array>;
  /** How long the undo journal of Phylax's EVM would be; it prices `getStateChanges`. */
  readonly undoLength: number;
}
