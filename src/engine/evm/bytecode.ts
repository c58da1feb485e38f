import type { Word } from "./stack";

/** What is worked out once for a contract's code. */
export interface Analysis {
  /** 1 at each JUMPDEST that is not the data of a PUSH. */
  readonly jumps: Uint8Array;
  /** By position: the values of the long PUSHes that have run so far. */
  readonly constants: Map<number, Word>;
}

const analyses = new WeakMap<Uint8Array, Analysis>();

function jumpDestinations(code: Uint8Array): Uint8Array {
  const jumps = new Uint8Array(code.length);
  for (let pc = 0; pc < code.length; pc++) {
    const opcode = code[pc]!;
    if (opcode === 0x5b) jumps[pc] = 1;
    else if (opcode >= 0x60 && opcode <= 0x7f) pc += opcode - 0x5f;
  }
  return jumps;
}

export function analysisOf(code: Uint8Array): Analysis {
  let analysis = analyses.get(code);
  if (analysis === undefined)
    analyses.set(code, (analysis = { jumps: jumpDestinations(code), constants: new Map() }));
  return analysis;
}

/** Whether the code starts as an EIP-7702 delegation does. */
export function mayBeDelegation(code: Uint8Array): boolean {
  return code.length > 0 && code[0] === 0xef;
}
