import type { EVMResult, Message } from "@ethereumjs/evm";
import { createAddressFromString } from "@ethereumjs/util";
import { getAddress } from "ethers";

import { NO_BYTES, toAddress, toBytes, toHex } from "../../chain/hex";
import { type Ending, endingOf, returned } from "../../engine/evm/frame-results";
import type { ExpectedRevert } from "./cheatcode-state";
import { describeRevert, messageIn, cheatcodeRevert } from "./errors";
import type { TestRun } from "./test-run";

/** What the caller gets from a call that reverted as expected: enough to decode most results. */
const DUMMY_OUTPUT = new Uint8Array(8192);
const DUMMY_ADDRESS = createAddressFromString(toAddress(1n));

function describe(run: TestRun, data: Uint8Array): string {
  const text = Buffer.from(data).toString("latin1");
  return /^[ -~]*$/.test(text) ? text : describeRevert(run.context.catalog, data);
}

function dataMismatch(
  run: TestRun,
  expected: ExpectedRevert,
  output: Uint8Array,
): string | undefined {
  const { data, partial } = expected;
  if (data === undefined) return undefined;
  const actual = toHex(partial ? output.subarray(0, 4) : output);
  const wanted = [data, messageIn(toBytes(data)) ?? data];
  if (wanted.includes(actual) || wanted.includes(messageIn(output) ?? actual)) return undefined;
  if (output.length === 0) return "call reverted as expected, but without data";
  return `Error != expected error: ${describe(run, output)} != ${describe(run, toBytes(data))}`;
}

function reverterMismatch({ reverter, revertedBy }: ExpectedRevert): string | undefined {
  if (reverter === undefined || revertedBy === undefined || reverter === revertedBy)
    return undefined;
  return `Reverter != expected reverter: ${getAddress(revertedBy)} != ${getAddress(reverter)}`;
}

function mismatch(run: TestRun, expected: ExpectedRevert, ending: Ending): string | undefined {
  const failed = ending.error !== undefined;
  if (expected.count === 0n) {
    return failed ? "call reverted when it was expected not to revert" : undefined;
  }
  if (!failed) return "next call did not revert as expected";
  return reverterMismatch(expected) ?? dataMismatch(run, expected, ending.output);
}

function warnIfUnjudged(run: TestRun, { data }: ExpectedRevert, output: Uint8Array): void {
  if (
    data !== undefined ||
    run.unjudgedReason === undefined ||
    messageIn(output) !== toHex(Buffer.from(run.unjudgedReason))
  )
    return;
  run.warnings.add(
    `A bare vm.expectRevert() was satisfied by "${run.unjudgedReason}", so no assertion ran. ` +
      "Pass it the reason that you expect.",
  );
}

/**
 * Compares a finished frame with the expected revert. It gives what the caller sees in place of
 * the frame's result, or nothing when the expectation is not about this frame.
 */
export function checkExpectedRevert(
  run: TestRun,
  message: Message,
  result: EVMResult,
): EVMResult | undefined {
  const { cheats } = run;
  let expected = cheats.expectedRevert;
  if (expected === undefined) return undefined;
  const ending = endingOf(result);
  const isCreation = run.calls.current.kind === "create";
  // As in forge, a creation that fails further down counts as its creator's revert.
  const reverter = isCreation && message.depth > expected.depth ? undefined : message.to;
  if (ending.error !== undefined && expected.revertedBy === undefined && reverter) {
    cheats.expectedRevert = expected = { ...expected, revertedBy: reverter.toString() };
  }
  if (message.depth > expected.depth) return undefined;

  cheats.expectedRevert = undefined;
  if (message.depth < expected.depth && (ending.error !== undefined || !expected.begun)) {
    return cheatcodeRevert("call didn't revert at a lower depth than cheatcode call depth");
  }
  const problem = mismatch(run, expected, ending);
  const refusal = run.refusal?.output === toHex(ending.output) ? run.refusal : undefined;
  if (problem !== undefined) {
    const revert = cheatcodeRevert(problem);
    run.refusal = refusal && { ...refusal, output: toHex(revert.execResult.returnValue) };
    return revert;
  }
  run.ranPastRefusal ||= refusal !== undefined;
  run.refusal = undefined;
  if (expected.count === 0n) return result;
  if (expected.count > 1n) {
    cheats.expectedRevert = {
      ...expected,
      count: expected.count - 1n,
      begun: true,
      revertedBy: undefined,
    };
  }
  warnIfUnjudged(run, expected, ending.output);
  return isCreation
    ? { ...returned(message, NO_BYTES, ending.gasUsed), createdAddress: DUMMY_ADDRESS }
    : returned(message, DUMMY_OUTPUT, ending.gasUsed);
}
