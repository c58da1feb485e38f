import { MAX_UINT256 } from "../../chain/hex";
import type { Transaction } from "../../chain/transaction";
import { runCall } from "../../engine/evm/call";
import type { Hooks } from "../../engine/evm/execution";
import { World } from "../../engine/evm/world";
import type { ExecutionEnv } from "../../engine/trace/execute";

const COMPARING = new Set(["EQ", "LT", "GT", "SLT", "SGT", "SUB", "ADD", "XOR"]);

/** A word of the upper half, read as a negative number, without its sign. */
export function magnitudeOf(word: bigint): bigint | undefined {
  return word >> 255n === 1n ? MAX_UINT256 - word + 1n : undefined;
}

export interface Comparison {
  readonly input: bigint;
  readonly other: bigint;
  /** Whether only equality matters, as opposed to order or difference. */
  isExact: boolean;
}

/**
 * Runs a call again, opcode by opcode, to see what its inputs are compared with. That finds a value
 * that is computed or stored, and so is nowhere in the code.
 */
export async function comparisonsOf(
  { from, to, data, value, gasLimit }: Transaction,
  { rules, block, state }: ExecutionEnv,
  inputs: ReadonlySet<bigint>,
): Promise<Comparison[]> {
  const comparisons: Comparison[] = [];
  let difference: Comparison | undefined;
  const step: Hooks["step"] = ({ opcode: { name }, stack }) => {
    // The optimizer tests for equality by branching on a difference.
    if (difference && (name === "JUMPI" || name === "ISZERO")) difference.isExact = true;
    if (name !== "PUSH") difference = undefined;
    if (stack.length < 2 || !COMPARING.has(name)) return;

    const [first, second] = stack.slice(-2) as [bigint, bigint];
    const [input, operand] = inputs.has(first) ? [first, second] : [second, first];
    // It also subtracts a constant by adding its negative.
    const other = name === "ADD" ? magnitudeOf(operand) : operand;
    if (!inputs.has(input) || other === undefined || other === input) return;
    comparisons.push({ input, other, isExact: name === "EQ" || name === "XOR" });
    if (name === "SUB" || name === "ADD") difference = comparisons.at(-1);
  };
  const execution = { world: new World(state), block, hooks: { step } };
  await runCall({ from, to: to!, data, value, gasLimit }, rules, execution);
  return comparisons;
}
