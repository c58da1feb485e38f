import type { NamedAccount } from "../setup/targets-and-senders";
import { attackOf, type Call, callsOf, type Send } from "../step";
import { bundle, drawDonation, withCallback } from "./generate-attack";
import { chooseAction, drawCall } from "./generate-call";
import { attemptSandwich } from "./generate-sandwich";
import { numbersIn, withNumber } from "./numeric-inputs";
import type { SearchRun } from "./search-run";
import { attemptLarge, retryAtLimit } from "./largest-amount";
import { drawDuration } from "./wait-durations";

/** How often preconditions may say no in a run, for each call that it is to make. */
const TRIES_PER_CALL = 4;
/** After so many failures in a row, a run also tries the functions that it meant to leave out. */
const MOST_FAILURES_IN_A_ROW = 5;
const LONGEST_BUNDLE = 5;

/** Who made the last call or was named in it. They are the likeliest to have something to do next. */
function involvedSenders({ search, seen }: SearchRun): NamedAccount[] {
  const call = seen.at(-1);
  return search.campaign.setup.senders.filter(
    (sender) => sender === call?.sender || call?.given.includes(BigInt(sender.address)),
  );
}

/** Mostly the call itself. Some go through the attacker, which shows whether they call back. */
async function perhapsAttack(run: SearchRun, call: Call): Promise<Send> {
  const { random, attackingSenders } = run.search;
  if (!attackingSenders.includes(call.sender)) return call;
  const profile = run.search.profileOf(call.action);
  if (!random.chance(profile.callbacks > 0 ? 0.5 : 0.01 + 4 / (10 + profile.attacks))) return call;
  profile.attacks++;
  const attack = attackOf(call.sender, [
    random.chance(0.85) ? await withCallback(run, call) : call,
  ]);
  return callsOf(attack).length <= run.room ? attack : call;
}

function withDust(call: Call): Call {
  return numbersIn(call).reduce<Send>((send, input) => withNumber(send, input, 1n), call) as Call;
}

async function donate(run: SearchRun, sender: NamedAccount): Promise<void> {
  const call = await drawDonation(run, sender);
  if (call === undefined) return;
  const { random, attackingSenders } = run.search;
  if (!call.action.forcesEther)
    await (random.chance(0.5) ? attemptLarge(run, call) : run.attempt(call));
  else if (attackingSenders.includes(sender)) await run.attempt(attackOf(sender, [call]));
}

/** Makes the latest transactions of one sender again as a single one, as they are known to work. */
async function bundleLatest(run: SearchRun): Promise<void> {
  const steps = run.sequence.executed.slice(-LONGEST_BUNDLE).map(({ step }) => step);
  const { sender } = steps.at(-1) as Send;
  const own = steps.slice(
    steps.findLastIndex((step) => step.kind === "wait" || step.sender !== sender) + 1,
  );
  const latest = own.slice(run.search.random.int(0, Math.max(0, own.length - 2)));
  const attack = bundle(run, latest);
  if (attack === undefined || callsOf(attack).length > run.room) return;
  await run.undo(latest.length);
  await run.attempt(attack);
}

/** Adds random steps to a run until it has used its depth. */
export async function generateSteps(run: SearchRun): Promise<void> {
  const { random, dictionary, actions: all, attackers, campaign, depth } = run.search;
  // Swarm testing: each run has its own mix. A bug that one function hides, by resetting what
  // another prepared, shows in the runs that leave it out.
  const some = random.chance(0.6) ? all.filter(() => random.chance(0.5)) : [];
  const actions = some.length > 0 ? some : all;
  const waitChance = random.pick([0, 0.1, 0.1, 0.3]);
  const switchChance = random.pick([0.05, 0.4, 1]);
  // Where there are no tokens, a little forced ether shows as much as a lot would.
  const hasTokens = campaign.setup.donations.actions.some(({ forcesEther }) => !forcesEther);
  const donationChance = attackers ? random.pick([0, 0, 0.05, hasTokens ? 0.2 : 0.05]) : 0;
  // Rounding does the most harm to a contract that holds next to nothing, and is then given much.
  const startsWithDust = attackers && run.seen.length === 0 && random.chance(hasTokens ? 0.4 : 0.1);
  const mayBundle = attackers && !run.search.budget.isEarly;
  const sandwichChance = mayBundle ? random.pick([0, 0, 0.3, 0.8]) : 0;
  const bundleChance = mayBundle ? random.pick([0, 0, 0, 0.2]) : 0;

  let failuresInARow = 0;
  for (let tries = 0; tries < depth * TRIES_PER_CALL; tries++) {
    if (run.room <= 0 || !(await run.mayGoOn())) break;
    if (random.chance(waitChance))
      run.wait({ kind: "wait", seconds: drawDuration(random, dictionary) });
    const involved = random.chance(switchChance) ? [] : involvedSenders(run);
    const sender = random.pick(involved.length > 0 ? involved : campaign.setup.senders);
    if (tries > 0 && random.chance(startsWithDust && tries === 1 ? 0.7 : donationChance)) {
      await donate(run, sender);
      continue;
    }
    if (random.chance(sandwichChance) && (await attemptSandwich(run, sender))) continue;

    const action = chooseAction(run, failuresInARow++ < MOST_FAILURES_IN_A_ROW ? actions : all);
    const { call: drawn, scores } = await drawCall(run, action, sender);
    const call = startsWithDust && tries === 0 ? withDust(drawn) : drawn;
    const send = await perhapsAttack(run, call);
    const attempt = await run.attempt(send);
    if (attempt === undefined) continue;
    for (const score of scores) {
      score.tried++;
      if (attempt.hadEffect) score.accepted++;
    }
    if (attempt.isViolation) continue;
    const isAccepted =
      attempt.isAccepted ||
      (send === call && random.chance(0.25) && (await retryAtLimit(run, call, attempt.path)));
    if (!isAccepted) continue;
    failuresInARow = 0;
    if (random.chance(bundleChance) && (await run.mayGoOn())) await bundleLatest(run);
  }
}
