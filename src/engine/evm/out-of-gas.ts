import { andThen } from "../../chain/awaitable";
import type { FrameHook } from "./execution";
import { endingOf, isOutOfGas, isRevert } from "./frame-results";

/**
 * Follows a lack of gas up through the callers. A call that runs out leaves its caller a 64th of the
 * gas, with which Solidity reverts without data, so the outermost frame alone does not show it.
 */
export class OutOfGasTracker {
  /** Whether the frame that ended last ran out of gas, or only passed that failure on. */
  ranOut = false;

  /** @param answer The execution's own frame hook, if it has one. */
  constructor(private readonly answer?: FrameHook) {}

  readonly frame: FrameHook = (kind, message, proceed) =>
    andThen(this.answer?.(kind, message, proceed) ?? proceed(), (result) => {
      const ending = endingOf(result);
      const passedOn = this.ranOut && isRevert(ending) && ending.output.length === 0;
      this.ranOut = isOutOfGas(ending) || passedOn;
      return result;
    });
}

/** Whether no more is left than the 64ths that a few nested calls keep back. */
export function usedNearlyAll(gasUsed: bigint, gasLimit: bigint): boolean {
  return gasUsed * 4n > gasLimit * 3n;
}
