import type { Address } from "../chain/hex";
import type { AssertionSet } from "./judge";

/** CREATE, the four calls, CREATE2 and SELFDESTRUCT: the only ways to affect another account. */
const OUTWARD = new Set([0xf0, 0xf1, 0xf2, 0xf4, 0xf5, 0xfa, 0xff]);
/** STOP, JUMP, RETURN, REVERT and INVALID: what follows runs only from a JUMPDEST on. */
const ENDING = new Set([0x00, 0x56, 0xf3, 0xfd, 0xfe]);
const JUMPDEST = 0x5b;
const PUSH0 = 0x5f;
const PUSH32 = 0x7f;
/** The first byte of an EIP-7702 delegation, which runs another account's code. */
const DELEGATION = 0xef;

/** Whether no execution of the code can leave its own account. */
export function isSelfContained(code: Uint8Array): boolean {
  if (code[0] === DELEGATION) return false;
  let reachable = true;
  for (let at = 0; at < code.length; at++) {
    const opcode = code[at]!;
    if (opcode === JUMPDEST) reachable = true;
    else if (opcode > PUSH0 && opcode <= PUSH32) at += opcode - PUSH0;
    else if (ENDING.has(opcode)) reachable = false;
    else if (reachable && OUTWARD.has(opcode)) return false;
  }
  return true;
}

/**
 * Whether a call between these two accounts can fire no trigger, given that the target's code is
 * self-contained. A new kind of trigger is taken to fire until it is listed here.
 */
export function firesNothing(
  from: Address,
  to: Address,
  { registrations, anomalyLevels }: AssertionSet,
): boolean {
  return registrations.every(
    ({ adopter, bindings }) =>
      adopter !== from &&
      adopter !== to &&
      bindings.every(({ trigger }) => {
        if ("token" in trigger) return trigger.token !== to;
        if (trigger.type === "anomaly") return !anomalyLevels?.get(trigger.target);
        return ["call", "fnCall", "storageChange", "balanceChange", "txEnd"].includes(trigger.type);
      }),
  );
}
