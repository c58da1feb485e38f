import { looksLikeAddress } from "../abi-value";
import { type Action, hasHintFunction } from "../setup/target-functions";
import type { NamedAccount } from "../setup/targets-and-senders";
import { bundle } from "./generate-attack";
import { chooseAction, drawCall } from "./generate-call";
import { attemptLarge } from "./largest-amount";
import { numbersIn, withNumber } from "./numeric-inputs";
import type { SearchRun } from "./search-run";

/** Each of the first two calls may take three tries, and the three are made once more together. */
const ROOM_NEEDED = 10;

/** Whether it takes ether, or a number of 112 bits or more. */
function takesAmount({ payable, signature }: Action): boolean {
  return payable || /int\d{3}(?<!104)/.test(signature);
}

/**
 * Tries three calls in one transaction, as a manipulation of a price has them: a large one, another
 * large one, and one that spends what the first gave. Each is first tried alone, to find its amount.
 * Returns false if the run has no room or no functions for that.
 */
export async function attemptSandwich(run: SearchRun, sender: NamedAccount): Promise<boolean> {
  const { random, attackingSenders } = run.search;
  const actions = run.search.actions.filter(
    (action) => !hasHintFunction(action) && takesAmount(action),
  );
  if (actions.length < 2 || run.room < ROOM_NEEDED || !attackingSenders.includes(sender))
    return false;
  const choose = (isLikely: (action: Action) => boolean): Action => {
    const likely = random.chance(0.75) ? actions.filter(isLikely) : [];
    return chooseAction(run, likely.length > 0 ? likely : actions);
  };

  const large = async (action: Action): Promise<boolean> =>
    attemptLarge(run, (await drawCall(run, action, sender)).call);

  const opening = chooseAction(run, actions);
  const middle = choose(({ target }) => target !== opening.target);
  // The second call often needs a position, such as collateral.
  if (run.room >= ROOM_NEEDED + 3 && random.chance(0.5))
    await large(choose((action) => action.target === middle.target && action !== middle));
  if (!(await large(opening))) return true;
  const { given, outputs } = run.seen.at(-1)!;
  if (!(await large(middle))) return true;

  const closing = choose((action) => action.target === opening.target && action !== opening);
  const { call } = await drawCall(run, closing, sender);
  const amounts = [...outputs, ...outputs, ...given].filter((word) => !looksLikeAddress(word));
  const [input, amount] = [random.maybePick(numbersIn(call)), random.maybePick(amounts)];
  const last = input && typeof amount === "bigint" ? withNumber(call, input, amount) : call;
  const attack = bundle(run, [...run.sequence.executed.slice(-2).map(({ step }) => step), last]);
  if (attack === undefined || !(await run.mayGoOn())) return true;
  await run.undo(2);
  await run.attempt(attack);
  return true;
}
