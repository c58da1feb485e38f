// Finds the largest amount that a call accepts, from the comparison at which a larger one reverts.
import { type Branch, distanceOf } from "../coverage/branch-coverage";
import type { Call } from "../step";
import { type NumericInput, numbersIn, root, withNumber } from "./numeric-inputs";
import type { SearchRun } from "./search-run";

/** More than anybody holds, and little enough not to overflow when it is multiplied by a price. */
const TOO_MUCH = 1n << 110n;

async function mayTry(run: SearchRun): Promise<boolean> {
  return run.room > 0 && (await run.mayGoOn());
}

/** The input's value at which the failed path's last comparison that depends on it turns. */
async function limitOf(
  run: SearchRun,
  call: Call,
  input: NumericInput,
  failed: readonly Branch[],
): Promise<bigint | undefined> {
  if (!(await mayTry(run))) return undefined;
  const { value, range } = input;
  const other = value > 1n ? value / 2n : value + 1n;
  const path = (await run.attempt(withNumber(call, input, other), false))?.path ?? [];
  const parting = failed.findIndex(({ edge }, at) => path[at]?.edge !== edge);
  const shared = failed.slice(0, parting === -1 ? undefined : Math.min(parting + 1, path.length));
  const at = shared.findLastIndex((branch, at) => distanceOf(branch) !== distanceOf(path[at]!));
  if (at === -1) return undefined;
  const limit = root([value, distanceOf(failed[at]!)], [other, distanceOf(path[at]!)]);
  const isTime = run.search.dictionary.isTime(limit, run.sequence.executionEnv);
  return limit >= range.min && limit <= range.max && !isTime ? limit : undefined;
}

/**
 * Makes a reverted call again at its limit, such as the most that may be borrowed. Returns whether
 * that was accepted.
 */
export async function retryAtLimit(
  run: SearchRun,
  call: Call,
  failed: readonly Branch[],
): Promise<boolean> {
  const input = call.drawn ? undefined : run.search.random.maybePick(numbersIn(call));
  const limit = input && (await limitOf(run, call, input, failed));
  if (limit === undefined) return false;
  // The comparison may be a strict one.
  for (const number of [limit, limit + (limit < input!.value ? -1n : 1n)]) {
    if (!(await mayTry(run))) break;
    const attempt = await run.attempt(withNumber(call, input!, number));
    if (attempt?.isAccepted || attempt?.isViolation) return attempt.isAccepted;
  }
  return false;
}

/** Makes a call with much of the most that it accepts. Returns whether it was accepted. */
export async function attemptLarge(run: SearchRun, given: Call): Promise<boolean> {
  const { random } = run.search;
  const input = random.maybePick(numbersIn(given).filter(({ range }) => range.max > TOO_MUCH));
  let call = given;
  if (input !== undefined && (await mayTry(run))) {
    const { balance } = await run.sequence.executionEnv.state.account(given.sender.address);
    const huge = withNumber(given, input, TOO_MUCH) as Call;
    const attempt = huge.value > balance ? undefined : await run.attempt(huge, false);
    let limit: bigint | undefined = attempt ? TOO_MUCH : balance;
    if (attempt?.isAccepted === false)
      limit = await limitOf(run, huge, { ...input, value: TOO_MUCH }, attempt.path);
    const percent = random.pick([99n, 99n, 50n, 10n]);
    if (limit !== undefined) call = withNumber(given, input, (limit * percent) / 100n) as Call;
  }
  return (await mayTry(run)) && ((await run.attempt(call))?.isAccepted ?? false);
}
