import { type Address, type Hex, toAddress, toHex } from "../chain/hex";
import { LAST_PRECOMPILE } from "../chain/system-accounts";
import type { Step } from "../engine/evm/execution";
import { HARDHAT_CONSOLE, PH } from "../engine/addresses";
import type { Run } from "../engine/judge";
import { type Located, Locator } from "./locator";
import type { Span } from "./source-map";

/** The last thing that an assertion asked of another account. */
export interface Outreach {
  readonly target: Address;
  /** The selector and the first argument. Absent when only the size of the code was asked. */
  readonly head?: Hex;
  foundCode: boolean;
  succeeded?: boolean;
}

export interface Replay extends Located {
  readonly outreach?: Outreach;
}

const EXTCODESIZE = 0x3b;
/** By opcode: how far from the top of the stack the offset of the calldata is. */
const CALLDATA_AT: Readonly<Record<number, number>> = { 0xf1: 4, 0xf2: 4, 0xf4: 3, 0xfa: 3 };

function outreachOf({ opcode, stack, memory }: Step): Outreach | undefined {
  if (opcode.code === EXTCODESIZE)
    return { target: toAddress(stack.at(-1) ?? 0n), foundCode: false };
  const position = CALLDATA_AT[opcode.code];
  if (position === undefined || stack.length <= position) return undefined;
  const target = toAddress(stack.at(-2)!);
  const [offset, size] = [Number(stack.at(-position)), Number(stack.at(-position - 1))];
  const head = toHex(memory.subarray(offset, offset + Math.min(size, 36)));
  const isNative = BigInt(target) > 0n && BigInt(target) <= LAST_PRECOMPILE;
  return { target, head, foundCode: isNative || target === PH || target === HARDHAT_CONSOLE };
}

/** Repeats a failed run opcode by opcode. It reads only what the first run left in `executed`. */
export async function replay(run: Run, spans: ReadonlyMap<number, Span>): Promise<Replay> {
  const locator = new Locator(spans);
  let outreach: Outreach | undefined;
  let open = false;

  function onStep(step: Step): void {
    if (step.depth > 0) {
      if (outreach) outreach.foundCode = true;
      return;
    }
    if (open && outreach) {
      const isNonZero = step.stack.at(-1) !== 0n;
      if (outreach.head === undefined) outreach.foundCode = isNonZero;
      else outreach.succeeded = isNonZero;
    }
    locator.see(step);
    const next = outreachOf(step);
    open = next !== undefined;
    outreach = next ?? outreach;
  }

  const { executed, registration, fn, cause } = run;
  const again = await registration.assertion.run({ executed, registration, fn, cause, onStep });
  const isFaithful = again.gasUsed === run.gasUsed && again.revertData === run.revertData;
  return isFaithful ? { ...locator.found, outreach } : {};
}
