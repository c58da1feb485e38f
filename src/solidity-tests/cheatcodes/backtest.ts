import type { Address, Hex } from "../../chain/hex";
import { CredibleError } from "../../errors";
import type { Category, History } from "../runtime/services";
import { TestAbort } from "../runtime/errors";
import type { TestRun } from "../runtime/test-run";
import { cheatcode } from "./cheatcode";

type Subject = [adopter: Address, assertion: Hex, fn: Hex, rpcUrl: string];

const WORDS: Readonly<Record<Category, string>> = {
  success: "passed",
  skipped: "skipped",
  assertionFailed: "violated the assertion",
  replayFailure: "reverted by itself",
  unknownError: "could not be judged",
};

/** Gives the fields of `BacktestingTypes.BacktestingResults`. */
async function backtest(
  run: TestRun,
  history: History,
  detailed: boolean,
  [adopter, assertion, fn, rpcUrl]: Subject,
): Promise<number[]> {
  const { summary, warnings, transactions } = await run.context
    .backtest({ ...history, adopter, assertion, fn, rpcUrl })
    .catch((error: unknown) => {
      if (!(error instanceof CredibleError)) throw error;
      throw new TestAbort("failed", `The backtest did not finish: ${error.message}`);
    });
  for (const { hash, blockNumber, result, reason } of transactions) {
    if (!detailed && result !== "assertionFailed" && result !== "unknownError") continue;
    run.logs.push(`Block ${blockNumber}: ${hash} ${WORDS[result]}${reason ? `: ${reason}` : ""}`);
  }
  const counts = Object.entries(WORDS).map(
    ([key, words]) => `${summary[key as Category]} ${words}`,
  );
  run.logs.push(`Backtest of ${summary.total} transactions: ${counts.join(", ")}`);

  const { total, success, skipped, assertionFailed, replayFailure, unknownError } = summary;
  for (const warning of warnings) run.warnings.add(warning);
  // Suites look at assertionFailures alone, which is 0 in both of these cases.
  if (unknownError > 0)
    run.warnings.add(`The backtest could not judge ${unknownError} of ${total} transactions.`);
  if (success + assertionFailed === 0) run.warnings.add("The assertion never ran in the backtest.");
  return [
    total,
    transactions.length,
    success,
    skipped,
    assertionFailed,
    replayFailure,
    unknownError,
  ];
}

const REST = "address, bytes, bytes4, string) returns (uint256[7])";

/** Only our CredibleTestWithBacktesting.sol calls these. */
export const BACKTESTS = [
  cheatcode(
    `backtestBlocks(uint256, uint256, bool, ${REST}`,
    ({ run }, endBlock: bigint, range: bigint, detailed: boolean, ...subject: Subject) =>
      backtest(
        run,
        { endBlock, blockRange: range > endBlock ? endBlock : range },
        detailed,
        subject,
      ),
  ),
  cheatcode(`backtestTransaction(bytes32, ${REST}`, ({ run }, tx: Hex, ...subject: Subject) =>
    backtest(run, { tx }, true, subject),
  ),
];
