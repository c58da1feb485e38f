import type { InterpreterStep } from "@ethereumjs/evm";

import { type Address, type Hex, toAddress, toHex } from "../chain/hex";
import { HARDHAT_CONSOLE, PH } from "../engine/addresses";
import type { Run } from "../engine/judge";
import type { Span } from "./source-map";

/** The last thing that an assertion asked of another account. */
export interface Outreach {
  readonly target: Address;
  /** The selector and the first argument. Absent when only the size of the code was asked. */
  readonly head?: Hex;
  foundCode: boolean;
  succeeded?: boolean;
}

export interface Replay {
  /** Where the run failed. */
  readonly span?: Span;
  /** When that is in a library of ours: where the assertion's own code called it. */
  readonly caller?: Span;
  readonly outreach?: Outreach;
}

const JUMPI = 0x57;
const JUMPDEST = 0x5b;
const EXTCODESIZE = 0x3b;
/** By opcode: how far from the top of the stack the offset of the calldata is. */
const CALLDATA_AT: Readonly<Record<number, number>> = { 0xf1: 4, 0xf2: 4, 0xf4: 3, 0xfa: 3 };
const LAST_PRECOMPILE = 0x100n;

function isOurs({ file }: Span): boolean {
  return /(^|\/)credible-std\/(?!protection\/)/.test(file.name);
}

/**
 * The optimizer merges the ends of reverts, so the REVERT itself is often put down to another
 * `require`. What is never merged is the code right after the last branch that was decided.
 */
class Locator {
  private latest?: Span;
  private latestOwn?: Span;
  private reverting?: Replay;

  see(span: Span, opcode: number): void {
    if (opcode === JUMPDEST) return;
    if (opcode === JUMPI) this.reverting = undefined;
    else if (span.reverts) this.reverting ??= { span, caller: this.latestOwn };
    this.latest = span;
    if (!isOurs(span)) this.latestOwn = span;
  }

  get found(): Replay {
    const { span, caller } = this.reverting ?? { span: this.latest, caller: this.latestOwn };
    return { span, caller: span && isOurs(span) ? caller : undefined };
  }
}

function outreachOf({ opcode, stack, memory }: InterpreterStep): Outreach | undefined {
  if (opcode.code === EXTCODESIZE) return { target: toAddress(stack.at(-1) ?? 0n), foundCode: false };
  const position = CALLDATA_AT[opcode.code];
  if (position === undefined || stack.length <= position) return undefined;
  const target = toAddress(stack.at(-2)!);
  const [offset, size] = [Number(stack.at(-position)), Number(stack.at(-position - 1))];
  const head = toHex(memory.subarray(offset, offset + Math.min(size, 36)));
  const isNative = BigInt(target) > 0n && BigInt(target) <= LAST_PRECOMPILE;
  return { target, head, foundCode: isNative || target === PH || target === HARDHAT_CONSOLE };
}

/** Repeats a failed run opcode by opcode. It reads only what the first run left in the scene. */
export async function replay(run: Run, spans: ReadonlyMap<number, Span>): Promise<Replay> {
  const locator = new Locator();
  let outreach: Outreach | undefined;
  let open = false;

  function onStep(step: InterpreterStep): void {
    if (step.depth > 0) {
      if (outreach) outreach.foundCode = true;
      return;
    }
    if (open && outreach) {
      const isNonZero = step.stack.at(-1) !== 0n;
      if (outreach.head === undefined) outreach.foundCode = isNonZero;
      else outreach.succeeded = isNonZero;
    }
    const span = spans.get(step.pc);
    if (span) locator.see(span, step.opcode.code);
    const next = outreachOf(step);
    open = next !== undefined;
    outreach = next ?? outreach;
  }

  const { scene, registration, fn, cause } = run;
  const again = await registration.assertion.run({ scene, registration, fn, cause, onStep });
  const isFaithful = again.gasUsed === run.gasUsed && again.revertData === run.revertData;
  return isFaithful ? { ...locator.found, outreach } : {};
}
