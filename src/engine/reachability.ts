// What a transaction can reach, as far as code tells without being executed.
import { type Address, toHex } from "../chain/hex";
import type { AssertionSet } from "./registration";

const DELEGATECALL = 0xf4;
/** CREATE, the four calls, CREATE2 and SELFDESTRUCT: the only ways to affect another account. */
const OUTWARD = new Set([0xf0, 0xf1, 0xf2, DELEGATECALL, 0xf5, 0xfa, 0xff]);
/** STOP, JUMP, RETURN, REVERT and INVALID: what follows runs only from a JUMPDEST on. */
const ENDING = new Set([0x00, 0x56, 0xf3, 0xfd, 0xfe]);
const JUMPDEST = 0x5b;
const PUSH0 = 0x5f;
const PUSH32 = 0x7f;
/** The first byte of an EIP-7702 delegation, which runs another account's code. */
const DELEGATION = 0xef;
/** The selector of `implementation()`, which an ERC-1967 beacon answers. */
const IMPLEMENTATION = Buffer.from("5c60da1b", "hex");

interface Abilities {
  /** The opcodes of `OUTWARD` that can run. */
  readonly outward: ReadonlySet<number>;
  readonly mayBeBeacon: boolean;
}

const known = new WeakMap<Uint8Array, Abilities>();

function abilitiesOf(code: Uint8Array): Abilities {
  let abilities = known.get(code);
  if (abilities) return abilities;
  const outward = new Set<number>();
  let reachable = true;
  for (let at = 0; at < code.length; at++) {
    const opcode = code[at]!;
    if (opcode === JUMPDEST) reachable = true;
    else if (opcode > PUSH0 && opcode <= PUSH32) at += opcode - PUSH0;
    else if (ENDING.has(opcode)) reachable = false;
    else if (reachable && OUTWARD.has(opcode)) outward.add(opcode);
  }
  abilities = { outward, mayBeBeacon: Buffer.from(code).includes(IMPLEMENTATION) };
  known.set(code, abilities);
  return abilities;
}

/** Whether no execution of the code can leave its own account. */
export function isSelfContained(code: Uint8Array): boolean {
  return code[0] !== DELEGATION && abilitiesOf(code).outward.size === 0;
}

export function canDelegate(code: Uint8Array): boolean {
  return abilitiesOf(code).outward.has(DELEGATECALL);
}

export function mayBeBeacon(code: Uint8Array): boolean {
  return abilitiesOf(code).mayBeBeacon;
}

/** The account that an EIP-7702 delegation names; nothing for any other code. */
export function delegateOf(code: Uint8Array): Address | undefined {
  return code[0] === DELEGATION && code.length === 23 ? toHex(code.subarray(3)) : undefined;
}

/** One end of a call. */
export interface Party {
  readonly address: Address;
  readonly code: Uint8Array;
}

/**
 * Whether a call provably fires no trigger and replaces no adopter's logic. A new kind of trigger
 * is taken to fire until it is listed here.
 */
export function firesNothing(
  from: Party,
  to: Party,
  { registrations, every = [], memory, anomalyLevels }: AssertionSet,
): boolean {
  if (!isSelfContained(to.code) || mayBeBeacon(to.code)) return false;
  const mayBeInstance = every.some(
    (each) =>
      from.code.length > 0 ||
      each.matches(to.code) ||
      [from, to].some(({ address }) => memory.get(each.id)?.instances?.has(address)),
  );
  if (mayBeInstance) return false;
  const anyAnomaly = [...(anomalyLevels?.values() ?? [])].some((level) => level > 0);
  return [...registrations, ...every.map(({ template }) => template)].every(
    ({ adopter, bindings }) =>
      adopter !== from.address &&
      adopter !== to.address &&
      bindings.every(({ trigger }) => {
        if ("token" in trigger) return trigger.token !== to.address;
        if (trigger.type === "anomaly") return !anyAnomaly;
        if (trigger.type === "transaction") return (trigger.target ?? to.address) !== to.address;
        return ["call", "fnCall", "storageChange", "balanceChange", "txEnd"].includes(trigger.type);
      }),
  );
}
