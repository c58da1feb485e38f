// The opcodes that make up nine tenths of what runs, in one loop. Their prices come from ethereumjs,
// and so does every halt: where an opcode might fail, the loop stops and leaves it to its handler.
import { MAX_UINT256 } from "../../chain/hex";
import {
  add,
  and,
  compare,
  divide,
  multiply,
  or,
  RARER_OPERATIONS,
  shiftLeft,
  shiftRight,
  subtract,
} from "./arithmetic";
import type { Analysis } from "./bytecode";
import { wordOf } from "./evm-address";
import type { Hooks } from "./execution";
import type { RunState } from "./internals";
import { type Memory, wordAt } from "./memory";
import { type Prices, useGas } from "./prices";
import { narrow, type Stack, STACK_LIMIT, widen, type Word } from "./stack";

/** The most gas that one stretch counts. It keeps the counter a small integer. */
const MOST_GAS = 1 << 30;
/** Memory past this offset is not touched before its price is known to be paid. */
const LAST_OFFSET = 1 << 16;

/** By opcode: how many words it needs on the stack. */
const OPERANDS = new Uint8Array(256).fill(2, 0x01, 0x1e);
for (const opcode of [0x15, 0x19, 0x35, 0x50, 0x51, 0x56]) OPERANDS[opcode] = 1;
OPERANDS[0x52] = OPERANDS[0x57] = 2;
for (let count = 1; count <= 16; count++) {
  OPERANDS[0x7f + count] = count;
  OPERANDS[0x8f + count] = count + 1;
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
        case 0x06: // MOD
        case 0x0b: // SIGNEXTEND
        case 0x18: // XOR
        case 0x1a: // BYTE
        case 0x1d: // SAR
          top--;
          words[top] = RARER_OPERATIONS[opcode]!(words[top + 1]!, words[top]!);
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
        case 0x30: // ADDRESS
        case 0x33: // CALLER
          words[++top] = narrow(wordOf(opcode === 0x30 ? state.env.address : state.env.caller));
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
        case 0x5a: // GAS
          words[++top] = narrow(state.gasLeft - widen(budget - gas + fee));
          break;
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
