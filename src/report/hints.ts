// Remedies for the failures whose reason says little or nothing.
import { type Hex, toAddress } from "../chain/hex";
import { PH } from "../engine/addresses";
import type { SolidityAssertion } from "../engine/assertion/solidity-assertion";
import type { Run } from "../engine/judge";
import { CHEATCODES } from "../engine/phevm/table";
import { START } from "../engine/trace/trace";
import { decodeRevert, functionFor } from "./decode";
import type { Names } from "./names";
import type { Outreach, Replay } from "./replay";

function cheatcodeHint(reason: string, { catalog }: Names): string | undefined {
  const [, selector, spec] =
    /^Precompile selector (?:not found: )?(0x[0-9a-f]{8})(?: not allowed under (\w+) spec)?$/.exec(
      reason,
    ) ?? [];
  if (selector === undefined) return undefined;
  const cheatcode = CHEATCODES.get(selector);
  const signature = (cheatcode?.abi.fragment ?? functionFor(catalog, selector))?.format();
  const subject = signature ? `${selector} is ph.${signature}` : `${selector} is a function`;
  if (cheatcode && spec) {
    return (
      `${subject}, which the ${spec} spec lacks. ` +
      `Call registerAssertionSpec(AssertionSpec.${cheatcode.specs}) in the constructor, or use another cheatcode.`
    );
  }
  return cheatcode
    ? `${subject}, which Phylax's executor does not have, and strict mode is on.`
    : `${subject}, which is no cheatcode. Compare your PhEvm interface with credible-std/PhEvm.sol.`;
}

const NO_CODE = "Check the address, and that the contract exists at that snapshot.";

/** `ph.staticcallAt` succeeds with no data where there is no code, and decoding that reverts. */
async function emptyReadHint(
  { executed }: Run,
  head: Hex,
  names: Names,
): Promise<string | undefined> {
  if (CHEATCODES.get(head.slice(0, 10))?.abi.fragment.name !== "staticcallAt") return undefined;
  const target = toAddress(BigInt(`0x0${head.slice(10)}`));
  const { index } = executed;
  const hasCode = async (mark: typeof START): Promise<boolean> =>
    (await index.stateAt(mark).account(target)).code.length > 0;
  const read = `Its last read was of ${names.fullAccount(target)}`;
  if (!(await hasCode(index.trace.root.post))) return `${read}, which has no code. ${NO_CODE}`;
  if (!(await hasCode(START)))
    return `${read}, which had no code before the transaction. ${NO_CODE}`;
  return `${read}. What that returned may not fit the type that it is decoded as.`;
}

async function silentRevertHint(
  run: Run,
  outreach: Outreach,
  names: Names,
): Promise<string | undefined> {
  const { target, head = "", foundCode, succeeded } = outreach;
  if (target === PH) return emptyReadHint(run, head, names);
  const account = names.fullAccount(target);
  if (!foundCode) return `It called ${account}, which has no code. ${NO_CODE}`;
  if (succeeded !== false) return undefined;
  const selector = head.slice(0, 10);
  const called = functionFor(names.catalog, selector)?.format() ?? selector;
  return `Its call of ${called} on ${account} reverted without data. That contract may lack the function.`;
}

export async function hintFor(
  run: Run,
  assertion: SolidityAssertion,
  { span, outreach }: Replay,
  names: Names,
): Promise<string | undefined> {
  const { reason = "", revertData = "0x" } = run;
  if (reason === `custom error ${revertData}`) {
    const decoded = decodeRevert(names.catalog, revertData);
    return decoded === reason ? undefined : `That is ${decoded}, from a contract that it called.`;
  }
  if (revertData !== "0x") return cheatcodeHint(reason, names);
  const fragment = assertion.abi?.getFunction(run.fn);
  if (fragment === null)
    return `A trigger runs ${run.fn}, which is no function of ${assertion.name}.`;
  if (fragment?.inputs.length) return `${fragment.format()} takes parameters, but runs get none.`;
  if (span?.reverts) return undefined;
  return outreach && silentRevertHint(run, outreach, names);
}
