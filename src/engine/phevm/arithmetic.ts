import { MAX_UINT256 } from "../../chain/hex";
import { type Cheatcode, type PhCall, PhRevert, unpublished } from "./cheatcode";
import { ESTIMATED_SURCHARGE } from "./surcharge";

function quotient(call: PhCall, dividend: bigint, divisor: bigint): bigint {
  if (divisor === 0n) throw new PhRevert(`${call.name}: division by zero`);
  const result = dividend / divisor;
  if (result > MAX_UINT256) throw new PhRevert(`${call.name}: the result overflows uint256`);
  return result;
}

function mulDiv(call: PhCall, product: bigint, divisor: bigint): bigint {
  call.charge(ESTIMATED_SURCHARGE);
  return quotient(call, product, divisor);
}

function ratioGe(
  _: PhCall,
  num1: bigint,
  den1: bigint,
  num2: bigint,
  den2: bigint,
  bps: bigint,
): boolean {
  if (den1 === 0n || den2 === 0n) throw new PhRevert("ratioGe: division by zero");
  if (bps > 10_000n) throw new PhRevert("ratioGe: the tolerance exceeds 10000 bps");
  return num1 * den2 * 10_000n >= num2 * den1 * (10_000n - bps);
}

export const ARITHMETIC: readonly Cheatcode[] = [
  unpublished(
    "mulDivDown(uint256, uint256, uint256) returns (uint256)",
    (call, x: bigint, y: bigint, d: bigint) => mulDiv(call, x * y, d),
  ),
  unpublished(
    "mulDivUp(uint256, uint256, uint256) returns (uint256)",
    (call, x: bigint, y: bigint, d: bigint) => mulDiv(call, x * y + d - 1n, d),
  ),
  unpublished(
    "normalizeDecimals(uint256, uint8, uint8) returns (uint256)",
    (call, amount: bigint, from: bigint, to: bigint) =>
      quotient(call, amount * 10n ** to, 10n ** from),
  ),
  unpublished("ratioGe(uint256, uint256, uint256, uint256, uint256) returns (bool)", ratioGe),
];
