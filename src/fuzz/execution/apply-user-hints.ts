import { getUint } from "ethers";

import { checksummed } from "../../chain/checksum";
import { CredibleError, messageOf } from "../../errors";
import { BOOLEAN, checkField, LIST } from "../../registration/fields";
import { resolveValues } from "../../registration/values";
import { printable } from "../../report/text";
import { atTime, mapLeaves, type Value } from "../abi-value";
import { Random } from "../random";
import { replaceAddresses } from "../setup/contracts-created-by-calls";
import { type Action, titleOf } from "../setup/target-functions";
import { type Call, callsOf, flatMapCalls, type Inputs, type Send } from "../step";
import type { FuzzCall } from "../types";
import type { Sequence } from "./sequence";

const TIMEOUT_SECONDS = 30;

/** A hint threw, or gave something that cannot be sent. */
export class HintError extends CredibleError {}

async function argumentsOf({ target, inputs }: Action, given: unknown): Promise<Value[]> {
  checkField("What args gives", given, LIST);
  const list = given as unknown[];
  if (list.length !== inputs.length)
    throw new CredibleError(`args must give ${inputs.length} values, not ${list.length}.`);
  const settled = await resolveValues(inputs, list);
  const coder = target.abi.getAbiCoder();
  return mapLeaves(inputs, coder.decode(inputs, coder.encode(inputs, settled)), (leaf, type) =>
    type.baseType === "address" ? (leaf as string).toLowerCase() : leaf,
  );
}

async function ask(call: Call, sequence: Sequence): Promise<Inputs | undefined> {
  const { action, sender } = call;
  const { hint, inputs } = action;
  const drawn = call.drawn!;
  const { start } = sequence.chain;
  const args = replaceAddresses(action, drawn.args, sequence.created);
  const shown: FuzzCall = {
    sender: sender.given,
    from: checksummed(sender.address),
    args: mapLeaves(inputs, atTime(inputs, args, start.timestamp), (leaf, type) =>
      type.baseType === "address" ? checksummed(leaf as string) : leaf,
    ),
    value: drawn.value,
    timestamp: sequence.executionEnv.block.timestamp,
    random: new Random(drawn.seed),
  };
  if (hint.precondition) {
    const holds = await hint.precondition(shown);
    checkField("What precondition gives", holds, BOOLEAN);
    if (!holds) return undefined;
  }
  const value = hint.value ? getUint(await hint.value(shown), "value") : drawn.value;
  if (hint.args === undefined) return { args: drawn.args, value };
  return { args: await argumentsOf(action, await hint.args({ ...shown, value })), value };
}

/** Without a timer, a promise that never settles would let the process end as if all had passed. */
function inTime<Result>(answer: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void =>
      reject(new Error(`it gave no answer in ${TIMEOUT_SECONDS} seconds.`));
    const timer = setTimeout(giveUp, TIMEOUT_SECONDS * 1000);
    answer.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}

/** What the call's hint wants in the sequence's state; nothing if its precondition fails. */
async function hintedInputs(call: Call, sequence: Sequence): Promise<Inputs | undefined> {
  const { interceptor, stateWriter } = sequence.chain;
  const subject = `The hint for ${titleOf(call.action)}`;
  interceptor.requireUnchanged();
  const inputs = await sequence.withProviderView(() =>
    inTime(ask(call, sequence)).catch((cause: unknown) => {
      throw new HintError(`${subject} failed: ${printable(messageOf(cause))}`, { cause });
    }),
  );
  if (interceptor.change !== undefined || (await stateWriter.wasDisturbed())) {
    const deed =
      interceptor.change === undefined ? "sent a transaction" : `called ${interceptor.change}`;
    throw new CredibleError(
      `${subject} ${deed}, but a hint may only read and sign. Do that in the set-up, or make the contract a target.`,
    );
  }
  return inputs;
}

/** Asks the hints of a transaction's calls, and leaves out each call whose precondition fails. */
export async function applyHints(send: Send, sequence: Sequence): Promise<Send | undefined> {
  const calls = callsOf(send);
  if (calls.every(({ drawn }) => drawn === undefined)) return send;
  const answers: (Inputs | undefined)[] = [];
  for (const call of calls) answers.push(call.drawn && (await hintedInputs(call, sequence)));
  return flatMapCalls(send, (call, at) => {
    if (call.drawn === undefined) return call;
    return answers[at] ? { ...call, ...answers[at] } : [];
  });
}
