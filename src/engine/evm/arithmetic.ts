// The EVM's arithmetic on words. A small operand is never widened where the result is small too.
import { MAX_UINT256 } from "../../chain/hex";
import { MAX_SMALL, narrow, widen, type Word } from "./stack";

const MODULUS = 1n << 256n;
const SIGN_BIT = 1n << 255n;

export function add(a: Word, b: Word): Word {
  if (typeof a === "number" && typeof b === "number" && a <= MAX_SMALL - b) return a + b;
  const sum = widen(a) + widen(b);
  return sum < MODULUS ? sum : narrow(sum - MODULUS);
}

export function subtract(a: Word, b: Word): Word {
  if (typeof a === "number" && typeof b === "number" && a >= b) return a - b;
  const difference = widen(a) - widen(b);
  return narrow(difference < 0n ? difference + MODULUS : difference);
}

export function multiply(a: Word, b: Word): Word {
  if (typeof a === "number" && typeof b === "number" && a * b <= MAX_SMALL) return Math.imul(a, b);
  const product = widen(a) * widen(b);
  return narrow(product < MODULUS ? product : product & MAX_UINT256);
}

export function divide(a: Word, b: Word): Word {
  if (b === 0) return 0;
  if (typeof a === "number") return typeof b === "number" ? (a / b) | 0 : 0;
  return narrow(a / widen(b));
}

function isLess(a: Word, b: Word): boolean {
  if (typeof a === "number") return typeof b !== "number" || a < b;
  return typeof b !== "number" && a < b;
}

function isNegative(word: Word): boolean {
  return typeof word !== "number" && word >= SIGN_BIT;
}

function isLessSigned(a: Word, b: Word): boolean {
  return isNegative(a) === isNegative(b) ? isLess(a, b) : isNegative(a);
}

export function compare(opcode: number, a: Word, b: Word): boolean {
  if (opcode === 0x14) return a === b;
  if (opcode < 0x12) return opcode === 0x10 ? isLess(a, b) : isLess(b, a);
  return opcode === 0x12 ? isLessSigned(a, b) : isLessSigned(b, a);
}

export function and(a: Word, b: Word): Word {
  return typeof a === "number" && typeof b === "number" ? a & b : narrow(widen(a) & widen(b));
}

export function or(a: Word, b: Word): Word {
  return typeof a === "number" && typeof b === "number" ? a | b : widen(a) | widen(b);
}

function xor(a: Word, b: Word): Word {
  return typeof a === "number" && typeof b === "number" ? a ^ b : narrow(widen(a) ^ widen(b));
}

export function shiftLeft(bits: Word, word: Word): Word {
  if (typeof bits !== "number" || bits > 255) return 0;
  if (typeof word === "number" && bits < Math.clz32(word)) return word << bits;
  const shifted = widen(word) << widen(bits);
  return narrow(shifted < MODULUS ? shifted : shifted & MAX_UINT256);
}

export function shiftRight(bits: Word, word: Word): Word {
  if (typeof bits !== "number" || bits > 255) return 0;
  if (typeof word === "number") return bits > 30 ? 0 : word >> bits;
  return narrow(word >> widen(bits));
}

function modulo(a: Word, b: Word): Word {
  if (b === 0) return 0;
  if (typeof a === "number") return typeof b === "number" ? a % b : a;
  return narrow(a % widen(b));
}

function signExtend(byte: Word, word: Word): Word {
  if (typeof byte !== "number" || byte > 30) return word;
  return narrow(BigInt.asUintN(256, BigInt.asIntN(8 * byte + 8, widen(word))));
}

function shiftRightSigned(bits: Word, word: Word): Word {
  if (!isNegative(word)) return shiftRight(bits, word);
  if (typeof bits !== "number" || bits > 255) return MAX_UINT256;
  return ((widen(word) - MODULUS) >> widen(bits)) + MODULUS;
}

function byteOf(index: Word, word: Word): Word {
  return typeof index === "number" && index < 32 ? and(shiftRight(248 - 8 * index, word), 255) : 0;
}

/** By opcode. V8 compiles the loop anew when it first meets one of its cases, so rarer ones are here. */
export const RARER_OPERATIONS: readonly (((a: Word, b: Word) => Word) | undefined)[] =
  Object.assign([], {
    0x06: modulo,
    0x0b: signExtend,
    0x18: xor,
    0x1a: byteOf,
    0x1d: shiftRightSigned,
  });
