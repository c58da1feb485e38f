import type { Entry } from "../corpus/corpus";
import { stepsOf } from "../execution/sequence";
import {
  attackOf,
  callsOf,
  flatMapCalls,
  mapCalls,
  type Send,
  type Step,
  withInputs,
  withSender,
} from "../step";
import { bundle, withCallback } from "./generate-attack";
import { chooseAction, drawCall } from "./generate-call";
import { numbersIn, withNumber } from "./numeric-inputs";
import { SearchRun } from "./search-run";
import type { SearchState } from "./search-state";

/** Gives the steps that replace a transaction and the rest of its sequence; nothing if it cannot. */
type Mutation = (
  run: SearchRun,
  send: Send,
  rest: readonly Step[],
) => Promise<readonly Step[] | undefined>;

const extend: Mutation = async (_run, send, rest) => [send, ...rest];

const drop: Mutation = async ({ search: { random } }, send, rest) => {
  const dropped = random.int(0, callsOf(send).length - 1);
  const left = flatMapCalls(send, (call, index) => (index === dropped ? [] : call));
  return left ? [left, ...rest] : rest;
};

const repeat: Mutation = async (_run, send, rest) => [send, send, ...rest];

const insert: Mutation = async (run, send, rest) => {
  const { random, actions, campaign } = run.search;
  const sender = random.chance(0.6) ? send.sender : random.pick(campaign.setup.senders);
  return [(await drawCall(run, chooseAction(run, actions), sender)).call, send, ...rest];
};

const changeSender: Mutation = async ({ search: { random, campaign } }, send, rest) => {
  if (send.kind === "attack") return undefined;
  return [withSender(send, random.pick(campaign.setup.senders)), ...rest];
};

const redrawInput: Mutation = async (run, send, rest) => {
  const { random } = run.search;
  const calls = callsOf(send);
  const index = random.int(0, calls.length - 1);
  const old = calls[index]!;
  const { call: fresh } = await drawCall(run, old.action, old.sender);
  const { args, value } = old.drawn ?? old;
  const at = random.int(0, args.length - Number(!old.action.payable && args.length > 0));
  const inputs =
    at === args.length
      ? { args, value: fresh.value }
      : { args: args.with(at, fresh.args[at]!), value };
  return [
    mapCalls(send, (call, own) => (own === index ? withInputs(call, inputs) : call)),
    ...rest,
  ];
};

const changeNumber: Mutation = async ({ search: { random } }, send, rest) => {
  const input = random.maybePick(numbersIn(send));
  if (input === undefined) return undefined;
  const { value } = input;
  const number = random.pick([value + 1n, value - 1n, value * 2n, value / 2n, value * 10n, 1n]);
  return [withNumber(send, input, number), ...rest];
};

const splice: Mutation = async ({ search: { random, corpus } }, send) => {
  const other = stepsOf(corpus.chooseEntry(random)!);
  return [send, ...other.slice(random.int(0, other.length - 1))];
};

const bundleNext: Mutation = async (run, send, rest) => {
  if (run.search.budget.isEarly) return undefined;
  const count = run.search.random.int(1, 4);
  const attack = bundle(run, [send, ...rest.slice(0, count)]);
  return attack && [attack, ...rest.slice(count)];
};

const reenter: Mutation = async (run, send, rest) => {
  const { random, attackingSenders } = run.search;
  if (!attackingSenders.includes(send.sender)) return undefined;
  const calls = send.kind === "call" ? [send] : send.calls;
  const at = random.int(0, calls.length - 1);
  const call = await withCallback(run, calls[at]!);
  return call.callback && [attackOf(send.sender, calls.with(at, call)), ...rest];
};

const MUTATIONS: readonly (readonly [weight: number, Mutation])[] = [
  [4, extend],
  [1, drop],
  [1, repeat],
  [2, insert],
  [1, changeSender],
  [2, redrawInput],
  [1, changeNumber],
  [2, splice],
  [1, bundleNext],
  [3, reenter],
];

/** Starts a run with a sequence of the corpus, changed at one of its transactions. */
export async function runMutated(search: SearchState, entry: Entry): Promise<SearchRun> {
  const { random } = search;
  const steps = stepsOf(entry);
  let at = random.chance(0.4) ? steps.length - 1 : random.int(0, steps.length - 1);
  while (steps[at]!.kind === "wait") at++;
  const run = await SearchRun.begin(search, entry.executed.slice(0, at));
  let mutated: readonly Step[] | undefined;
  while (mutated === undefined) {
    const [, mutate] = random.weighted(MUTATIONS, ([weight]) => weight);
    mutated = await mutate(run, steps[at] as Send, steps.slice(at + 1));
  }
  for (const step of mutated) {
    if (!(await run.mayGoOn())) break;
    if (step.kind === "wait") run.wait(step);
    else if (callsOf(step).length <= run.room) await run.attempt(step);
  }
  return run;
}
