import type { Address } from "../../chain/hex";
import type { Log } from "../../chain/receipt";
import type { FrameKind } from "../../engine/evm/execution";
import type { Ending } from "../../engine/evm/frame-results";
import type { Judgement } from "../../engine/judge";

/** A call of a test, cheatcodes and mocked calls included. */
export interface CallNode {
  readonly kind: FrameKind;
  /** Whose code runs. A creation has none until it has opened. */
  address?: Address;
  readonly value: bigint;
  readonly input: Uint8Array;
  readonly steps: (CallNode | Log)[];
  /** Present when the call was judged before it ran. */
  judgement?: Judgement;
  /** Its result before `vm.expectRevert` replaced it. Absent when the test was aborted inside. */
  ending?: Ending;
}

/** The steps of one run that a tree keeps, so that a long loop cannot fill the memory. */
const MAX_STEPS = 5000;

/** Collects the calls of a run for its trace. */
export class CallTree {
  root?: CallNode;
  /** How many calls and events came after the limit. */
  omitted = 0;
  private kept = 0;
  private readonly stack: CallNode[] = [];

  get current(): CallNode {
    return this.stack.at(-1)!;
  }

  add(step: CallNode | Log): void {
    if (this.kept++ < MAX_STEPS) this.stack.at(-1)?.steps.push(step);
    else this.omitted++;
  }

  open(node: CallNode): void {
    this.root ??= node;
    this.add(node);
    this.stack.push(node);
  }

  close(ending: Ending): void {
    this.stack.pop()!.ending ??= ending;
  }
}
