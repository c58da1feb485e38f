import { keccak256, ZeroAddress, ZeroHash } from "ethers";

import type { Batch, Step } from "./batch";
import { selectorOf } from "../abi/calldata";
import { LAST_DATE, rangeOf } from "../input/values";
import { isSentDirectly } from "../abi/safe-transaction";
import { TOKEN_ABI } from "../abi/tokens";
import { type Check, checkFunctionOf, passesOnNoResult } from "../checks/check";
import { CREDIBLE_ASSERTIONS, whyLacking } from "../checks/deployments";

/** One, Nova and Sepolia. */
const ARBITRUM_CHAINS = [42161n, 42170n, 421614n];
const CODELESS_HASHES: readonly unknown[] = [ZeroHash, keccak256("0x")];
const BALANCE_OF = TOKEN_ABI.getFunction("balanceOf")?.selector;

/** Warnings about steps that do less, or other, than their author probably thinks. */
export function cautionsAbout({ steps, chainId, multiSend }: Batch): string[] {
  const withCode = new Set<string | undefined>();
  return steps.flatMap((step) => {
    const { check, to, data } = step;
    if (to === ZeroAddress && !isSentDirectly(steps, multiSend)) {
      return [`${step.origin}: Safe's MultiSend 1.5.0 takes the zero address for the Safe itself.`];
    }
    if (!check) return [];
    const { subject, operator, expected, target } = check;
    if (subject === "Code" && expected) withCode.add(target);
    const isBalance = subject === "Balance" || selectorOf(check.data ?? "") === BALANCE_OF;
    const cautions = [
      whyLacking(to, checkFunctionOf(data)?.name ?? ""),
      cannotFail(step, check) && "no value can fail this check. Tighten it.",
      subject === "BlockTimestamp" &&
        (expected as bigint) > LAST_DATE &&
        "this time never comes. Write it in seconds, not milliseconds.",
      isBalance &&
        operator === "Eq" &&
        "anyone can fail this check by sending funds to the account. Prefer a bound.",
      subject === "CodeHash" &&
        CODELESS_HASHES.includes(expected) &&
        'one wei changes the hash of an account without code. Prefer "noCode".',
      subject === "BlockNumber" &&
        ARBITRUM_CHAINS.includes(chainId ?? 0n) &&
        "on Arbitrum a contract sees Ethereum's block number, and a simulation does not. " +
          "Prefer the timestamp.",
      to !== CREDIBLE_ASSERTIONS &&
        passesOnNoResult(check) &&
        !withCode.has(target) &&
        `on v1.0 this can pass if ${target} has no code. Put a "hasCode" check before it.`,
    ];
    return cautions.flatMap((caution) => (caution ? [`${step.origin}: ${caution}`] : []));
  });
}

function cannotFail(
  { output }: Step,
  { subject, operator, expected, maxDelta = 0n }: Check,
): boolean {
  if (typeof expected !== "bigint") return false;
  const declared = output?.type.type ?? "";
  const widest = subject === "CallInt" ? "int256" : "uint256";
  const [min, max] = rangeOf(/^u?int\d+$/.test(declared) ? declared : widest);
  if (operator === "Ge") return expected <= min;
  if (operator === "Le") return expected >= max;
  const covers = expected - maxDelta <= min && expected + maxDelta >= max;
  // No real quantity is half of a word away from another.
  return operator === "ApproxEq" && (covers || maxDelta >= 2n ** 255n);
}
