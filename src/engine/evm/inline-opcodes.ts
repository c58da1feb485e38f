// The opcodes that make up nine tenths of what runs, in one loop. Their prices come from ethereumjs,
// and so does every halt: where an opcode might fail, the loop stops and leaves it to its handler.
import { MAX_UINT256 } from "../../chain/hex";
import type { Analysis } from "./bytecode";
import type { Hooks } from "./execution";
import type { RunState } from "./internals";
import { type Memory, wordAt } from "./memory";
import { type Prices, useGas } from "./prices";
import { MAX_SMALL, narrow, type Stack, STACK_LIMIT, widen, type Word } from "./stack";

const MODULUS = 1n << 256n;
const SIGN_BIT = 1n << 255n;
/** The most gas that one stretch counts. It keeps the counter a small integer. */
const MOST_GAS = 1 << 30;
/** Memory past this offset is not touched before its price is known to be paid. */
const LAST_OFFSET = 1 << 16;

/** By opcode: how many words it needs on the stack. */
const OPERANDS = new Uint8Array(256).fill(2, 0x01, 0x1d);
for (const opcode of [0x15, 0x19, 0x35, 0x50, 0x51, 0x56]) OPERANDS[opcode] = 1;
OPERANDS[0x52] = OPERANDS[0x57] = 2;
for (let count = 1; count <= 16; count++) {
  OPERANDS[0x7f + count] = count;
  OPERANDS[0x8f + count] = count + 1;
}

function add(a: Word, b: Word): Word {
  if (typeof a === "number" && typeof b === "number" && a <= MAX_SMALL - b) return a + b;
  const sum = widen(a) + widen(b);
  return sum < MODULUS ? sum : narrow(sum - MODULUS);
}

function subtract(a: Word, b: Word): Word {
  if (typeof a === "number" && typeof b === "number" && a >= b) return a - b;
  const difference = widen(a) - widen(b);
  return narrow(difference < 0n ? difference + MODULUS : difference);
}

function multiply(a: Word, b: Word): Word {
  if (typeof a === "number" && typeof b === "number" && a * b <= MAX_SMALL) return Math.imul(a, b);
  const product = widen(a) * widen(b);
  return narrow(product < MODULUS ? product : product & MAX_UINT256);
}

function divide(a: Word, b: Word): Word {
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

function compare(opcode: number, a: Word, b: Word): boolean {
  if (opcode === 0x14) return a === b;
  if (opcode < 0x12) return opcode === 0x10 ? isLess(a, b) : isLess(b, a);
  return opcode === 0x12 ? isLessSigned(a, b) : isLessSigned(b, a);
}

function and(a: Word, b: Word): Word {
  return typeof a === "number" && typeof b === "number" ? a & b : narrow(widen(a) & widen(b));
}

function or(a: Word, b: Word): Word {
  return typeof a === "number" && typeof b === "number" ? a | b : widen(a) | widen(b);
}

function xor(a: Word, b: Word): Word {
  return typeof a === "number" && typeof b === "number" ? a ^ b : narrow(widen(a) ^ widen(b));
}

function shiftLeft(bits: Word, word: Word): Word {
  if (typeof bits !== "number" || bits > 255) return 0;
  if (typeof word === "number" && bits < Math.clz32(word)) return word << bits;
  const shifted = widen(word) << widen(bits);
  return narrow(shifted < MODULUS ? shifted : shifted & MAX_UINT256);
}

function shiftRight(bits: Word, word: Word): Word {
  if (typeof bits !== "number" || bits > 255) return 0;
  if (typeof word === "number") return bits > 30 ? 0 : word >> bits;
  return narrow(word >> widen(bits));
}

function longConstant(code: Uint8Array, pc: number, { constants }: Analysis): Word {
  let word = constants.get(pc);
  if (word === undefined) constants.set(pc, (word = wordAt(code, pc + 1, code[pc]! - 0x5f)));
  return word;
}

/** Runs until the code ends, or up to an opcode that is for ethereumjs's handlers. */
export function runInlineOpcodes(
  state: RunState,
  analysis: Analysis,
  prices: Prices,
  { branch, comparison, jump }: Hooks,
): void {
  const fees = prices.ofOpcodes;
  const { code } = state;
  const { jumps } = analysis;
  const stack = state.stack as unknown as Stack;
  const memory = state.memory as unknown as Memory;
  const { words } = stack;
  const budget = state.gasLeft > 0x40000000n ? MOST_GAS : (narrow(state.gasLeft) as number);
  let gas = budget;
  let memorySize = (narrow(state.memoryWordCount) as number) * 32;
  let pc = state.programCounter;
  let top = stack.length - 1;

  stretch: while (pc < code.length) {
    const opcode = code[pc]!;
    const fee = fees[opcode]!;
    if (fee > gas || top + 1 < OPERANDS[opcode]! || top + 1 === STACK_LIMIT) break;

    if (opcode >= 0x80) {
      if (opcode < 0x90) {
        // DUP
        words[top + 1] = words[top - (opcode - 0x80)]!;
        top++;
      } else if (opcode < 0xa0) {
        // SWAP
        const other = top - (opcode - 0x8f);
        const word = words[top]!;
        words[top] = words[other]!;
        words[other] = word;
      } else break;
    } else if (opcode >= 0x5f) {
      // PUSH
      const last = pc + opcode - 0x5f;
      if (opcode > 0x62 || last >= code.length) {
        words[++top] = longConstant(code, pc, analysis);
        pc = last;
      } else {
        let word = 0;
        while (pc < last) word = (word << 8) | code[++pc]!;
        words[++top] = word;
      }
    } else {
      // The cases are literals, since V8 builds a jump table only for those.
      switch (opcode) {
        case 0x01: // ADD
          top--;
          words[top] = add(words[top + 1]!, words[top]!);
          break;
        case 0x02: // MUL
          top--;
          words[top] = multiply(words[top + 1]!, words[top]!);
          break;
        case 0x03: // SUB
          top--;
          words[top] = subtract(words[top + 1]!, words[top]!);
          break;
        case 0x04: // DIV
          top--;
          words[top] = divide(words[top + 1]!, words[top]!);
          break;
        case 0x10: // LT
        case 0x11: // GT
        case 0x12: // SLT
        case 0x13: // SGT
        case 0x14: // EQ
          top--;
          comparison?.(code, pc, widen(words[top + 1]!), widen(words[top]!));
          words[top] = compare(opcode, words[top + 1]!, words[top]!) ? 1 : 0;
          break;
        case 0x15: // ISZERO
          words[top] = words[top] === 0 ? 1 : 0;
          break;
        case 0x16: // AND
          top--;
          words[top] = and(words[top + 1]!, words[top]!);
          break;
        case 0x17: // OR
          top--;
          words[top] = or(words[top + 1]!, words[top]!);
          break;
        case 0x18: // XOR
          top--;
          words[top] = xor(words[top + 1]!, words[top]!);
          break;
        case 0x19: // NOT
          words[top] = narrow(MAX_UINT256 - widen(words[top]!));
          break;
        case 0x1b: // SHL
          top--;
          words[top] = shiftLeft(words[top + 1]!, words[top]!);
          break;
        case 0x1c: // SHR
          top--;
          words[top] = shiftRight(words[top + 1]!, words[top]!);
          break;
        case 0x34: // CALLVALUE
          words[++top] = narrow(state.env.callValue);
          break;
        case 0x35: {
          // CALLDATALOAD
          const offset = words[top]!;
          words[top] = typeof offset === "number" ? wordAt(state.env.callData, offset, 32) : 0;
          break;
        }
        case 0x36: // CALLDATASIZE
          words[++top] = state.env.callData.length;
          break;
        case 0x3d: // RETURNDATASIZE
          words[++top] = state.returnBytes.length;
          break;
        case 0x50: // POP
          top--;
          break;
        case 0x51: // MLOAD
        case 0x52: {
          // MSTORE
          const offset = words[top]!;
          if (typeof offset !== "number") break stretch;
          if (offset + 32 > memorySize) {
            if (offset > LAST_OFFSET) break stretch;
            // This may overdraw the gas. The stretch then ends, and the frame halts below.
            gas += prices.ofMemory(memorySize);
            memorySize = (offset + 63) & ~31;
            gas -= prices.ofMemory(memorySize);
            state.memoryWordCount = widen(memorySize >> 5);
            state.highestMemCost = widen(prices.ofMemory(memorySize));
          }
          if (opcode === 0x51) words[top] = memory.load(offset);
          else {
            memory.store(offset, words[top - 1]!);
            top -= 2;
          }
          break;
        }
        case 0x56: // JUMP
        case 0x57: {
          // JUMPI
          const target = words[top]!;
          const taken = opcode === 0x56 || words[top - 1] !== 0;
          if (taken && (typeof target !== "number" || jumps[target] !== 1)) break stretch;
          if (opcode === 0x57) {
            branch?.(code, pc, taken, widen(words[top - 1]!));
            top--;
          } else jump?.(code, target as number);
          top--;
          if (taken) pc = (target as number) - 1;
          break;
        }
        case 0x5b: // JUMPDEST
          break;
        default:
          break stretch;
      }
    }
    gas -= fee;
    pc++;
  }

  stack.length = top + 1;
  state.programCounter = pc;
  if (gas !== budget) useGas(state, widen(budget - gas));
}
