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

/**
 * Tries three calls in one transaction, as a manipulation of a price has them: a large one, another
 * large one, and one that spends what the first gave. Each is first tried alone, to find its amount.
 */
export async function attemptSandwich(run: SearchRun, sender: NamedAccount): Promise<void> {
  const { random, attackingSenders } = run.search;
  const actions = run.search.actions.filter((action) => !hasHintFunction(action));
  if (actions.length < 2 || run.room < ROOM_NEEDED || !attackingSenders.includes(sender)) return;
  const choose = (isLikely: (action: Action) => boolean): Action => {
    const likely = random.chance(0.75) ? actions.filter(isLikely) : [];
    return chooseAction(run, likely.length > 0 ? likely : actions);
  };

  const opening = chooseAction(run, actions);
  if (!(await attemptLarge(run, (await drawCall(run, opening, sender)).call))) return;
  const { given, outputs } = run.seen.at(-1)!;
  const middle = choose(({ target }) => target !== opening.target);
  if (!(await attemptLarge(run, (await drawCall(run, middle, sender)).call))) return;

  const closing = choose((action) => action.target === opening.target && action !== opening);
  const { call } = await drawCall(run, closing, sender);
  const amounts = [...outputs, ...outputs, ...given].filter((word) => !looksLikeAddress(word));
  const [input, amount] = [random.maybePick(numbersIn(call)), random.maybePick(amounts)];
  const last = input && typeof amount === "bigint" ? withNumber(call, input, amount) : call;
  const attack = bundle(run, [...run.sequence.executed.slice(-2).map(({ step }) => step), last]);
  if (attack === undefined || !(await run.mayGoOn())) return;
  await run.undo(2);
  await run.attempt(attack);
}
