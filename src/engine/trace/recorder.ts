import type { Message } from "@ethereumjs/evm";

import { andThen } from "../../chain/awaitable";
import { type Address, NO_BYTES, ZERO_ADDRESS } from "../../chain/hex";
import type { Log } from "../../chain/receipt";
import { isAtLeast, type Rules } from "../../chain/rules";
import type { Transaction } from "../../chain/transaction";
import type { CallKind, FrameHook, FrameKind, Hooks } from "../evm/execution";
import { endingOf } from "../evm/frame-results";
import type { World } from "../evm/world";
import { addressOf } from "../evm/evm-address";
import { recordCalls } from "./call-records";
import type { Frame, Mark, Movement, Trace } from "./trace";

type OpenFrame = { -readonly [Field in keyof Frame]: Frame[Field] } & { children: Frame[] };

/** What Phylax's EVM has in its undo journal before the first frame opens. */
const UNDO_PRELUDE = 3;

/** The hooks that turn an execution into a trace. */
export class Recorder implements Hooks {
  private readonly logs: Log[] = [];
  private readonly movements: Movement[] = [];
  private readonly touched = new Set<Address>();
  private readonly created = new Set<Address>();
  private readonly preimages = new Map<bigint, Uint8Array>();
  private readonly stack: OpenFrame[] = [];
  /**
   * Takes back what a failed frame added to the lists above. The world's checkpoints are the EVM's
   * alone: it warms the address of a creation outside them, and that must outlast a failure.
   */
  private readonly undos: (() => void)[] = [];
  private root?: Frame;
  /** Entries of the undo journal that none of our lists accounts for. */
  private creationEntries = 0;

  /** @param intercept Answers for the addresses that are special in this execution. */
  constructor(
    private readonly transaction: Transaction,
    private readonly rules: Rules,
    private readonly world: World,
    private readonly intercept?: FrameHook,
  ) {
    this.touched.add(transaction.from);
  }

  readonly frame: FrameHook = (kind, message, proceed) => {
    const frame = this.open(kind, message);
    this.stack.push(frame);
    const start = this.undos.length;
    if (kind === "call" || kind === "staticcall") this.touch(frame.target);
    if (kind === "call" && frame.value > 0n) this.move(frame.caller, frame.target);
    return andThen(this.intercept?.(kind, message, proceed) ?? proceed(), (result) => {
      ({ error: frame.error, output: frame.output, gasUsed: frame.gasUsed } = endingOf(result));
      if (frame.error !== undefined) for (const undo of this.undos.splice(start).reverse()) undo();
      frame.post = this.mark();
      this.stack.pop();
      return result;
    });
  };

  readonly newContract = (address: Address): void => {
    const frame = this.stack.at(-1)!;
    frame.target = frame.codeAddress = address;
    this.created.add(address);
    this.move(frame.caller, address);
    // The creator's nonce, the creation and the code deposit.
    this.creationEntries += 3;
    this.undos.push(() => {
      this.created.delete(address);
      this.creationEntries -= 3;
    });
  };

  readonly refusedCall = (kind: CallKind, message: Message): void => {
    this.open(kind, message).error = "insufficient balance or call depth";
  };

  readonly log = (log: Log): void => {
    this.logs.push(log);
    this.undos.push(() => this.logs.pop());
  };

  readonly keccak = (preimage: Uint8Array, hash: bigint): void => {
    if (preimage.length >= 32) this.preimages.set(hash, preimage);
  };

  /** Phylax sees no movement when the contract is really destroyed, although its ETH moves. */
  readonly selfdestruct = (address: Address, beneficiary: Address): void => {
    const destroyed = this.created.has(address) || !isAtLeast(this.rules.hardfork, "cancun");
    this.touch(beneficiary);
    if (!destroyed) this.move(address, beneficiary);
  };

  finish(gasUsed: bigint): Trace {
    const root = this.root!;
    const { journal, accessedSlots, bookkeeping } = this.world;
    const changes = journal.filter(
      (write) => write.kind === "storage" && write.value !== write.previous,
    );
    const touches = this.touched.size - 1;
    const { calls, failedCalls } = recordCalls(root);
    return {
      transaction: this.transaction,
      success: root.error === undefined,
      gasUsed,
      root,
      calls,
      failedCalls,
      logs: this.logs,
      journal,
      movements: this.movements,
      touched: [...this.touched],
      accessedSlots,
      preimages: this.preimages,
      undoLength:
        UNDO_PRELUDE +
        bookkeeping +
        touches +
        changes.length +
        this.movements.length +
        this.creationEntries,
    };
  }

  private open(kind: FrameKind, message: Message): OpenFrame {
    const pre = this.mark();
    const frame: OpenFrame = {
      kind,
      caller: addressOf(message.caller),
      target: message.to ? addressOf(message.to) : ZERO_ADDRESS,
      codeAddress: message.to ? addressOf(message.codeAddress) : ZERO_ADDRESS,
      value: message.value,
      gasLimit: message.gasLimit,
      input: message.data,
      error: undefined,
      output: NO_BYTES,
      gasUsed: 0n,
      pre,
      post: pre,
      children: [],
    };
    this.stack.at(-1)?.children.push(frame);
    this.root ??= frame;
    return frame;
  }

  private mark(): Mark {
    const { world, logs, touched } = this;
    return { journal: world.journal.length, logs: logs.length, touched: touched.size };
  }

  private touch(address: Address): void {
    if (this.touched.has(address)) return;
    this.touched.add(address);
    this.undos.push(() => this.touched.delete(address));
  }

  private move(from: Address, to: Address): void {
    if (from === to) return;
    this.touch(from);
    this.touch(to);
    this.movements.push({ from, to });
    this.undos.push(() => this.movements.pop());
  }
}
