import { MAX_UINT256, toBigInt } from "../../chain/hex";

const [SUB, NOT, SHL, JUMP, JUMPI, JUMPDEST] = [0x03, 0x19, 0x1b, 0x56, 0x57, 0x5b];
const [PUSH0, PUSH32] = [0x5f, 0x7f];

export interface Constant {
  readonly word: bigint;
  /** Only a full-width push can be an immutable, which the deployment fills in. */
  readonly mayBeImmutable: boolean;
}

/** solc ends its code with CBOR, a map, and that map's length in two bytes. */
export function withoutMetadata(code: Uint8Array): Uint8Array {
  const end = code.length - 2 - Number(toBigInt(code.subarray(-2)));
  return end > 0 && code[end]! >> 4 === 0xa ? code.subarray(0, end) : code;
}

/**
 * The numbers that a contract's code pushes, less its jump destinations. The optimizer spells a
 * long number as a short one shifted, negated or less one, so those operations are carried out.
 */
export function constantsIn(whole: Uint8Array): Constant[] {
  const code = withoutMetadata(whole);
  const constants: Constant[] = [];
  let stack: Constant[] = [];
  const computed = (word: bigint): number =>
    stack.push({ word: word & MAX_UINT256, mayBeImmutable: false });
  for (let at = 0; at < code.length; at++) {
    const opcode = code[at]!;
    if (opcode >= PUSH0 && opcode <= PUSH32) {
      const size = opcode - PUSH0;
      const word = toBigInt(code.subarray(at + 1, at + 1 + size));
      at += size;
      const jumps = code[at + 1] === JUMP || code[at + 1] === JUMPI;
      const isLabel = jumps || (size === 2 && code[Number(word)] === JUMPDEST);
      if (!isLabel) stack.push({ word, mayBeImmutable: opcode === PUSH32 });
    } else if (opcode === NOT && stack.length > 0) {
      computed(~stack.pop()!.word);
    } else if ((opcode === SHL || opcode === SUB) && stack.length > 1) {
      const [first, second] = [stack.pop()!.word, stack.pop()!.word];
      computed(opcode === SUB ? first - second : first > 255n ? 0n : second << first);
    } else {
      constants.push(...stack);
      stack = [];
    }
  }
  return [...constants, ...stack];
}
