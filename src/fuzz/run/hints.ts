import { getAddress, getUint, type ParamType } from "ethers";

import { CredibleError, messageOf } from "../../errors";
import { resolveAddress } from "../../registration/address";
import { BOOLEAN, checkField, isRecord, LIST } from "../../registration/fields";
import { printable } from "../../report/text";
import { Dice } from "../dice";
import { type Action, titleOf } from "../setup/actions";
import type { Call, Inputs } from "../step";
import type { FuzzCall } from "../types";
import { atTime, mapLeaves, partsOf, type Value } from "../value";
import type { Sequence } from "./sequence";

const TIMEOUT_SECONDS = 30;

/** A hint threw, or gave something that cannot be sent. */
export class HintError extends CredibleError {}

export function isSteered({ hint }: Action): boolean {
  return (hint.precondition ?? hint.args ?? hint.value) !== undefined;
}

/** As ethers takes them: promises, structs as objects, and contracts or signers for addresses. */
async function settle(type: ParamType, promised: unknown): Promise<unknown> {
  const given = await promised;
  if (type.baseType === "address") return resolveAddress(`The argument ${type.name}`, given);
  const items =
    type.isTuple() && isRecord(given) ? type.components.map(({ name }) => given[name]) : given;
  if (!Array.isArray(items)) return items;
  const parts = partsOf(type, items.length);
  if (parts?.length !== items.length) return items;
  return Promise.all(parts.map((part, at) => settle(part, items[at])));
}

async function argumentsOf({ target, inputs }: Action, given: unknown): Promise<Value[]> {
  checkField("What args gives", given, LIST);
  const list = given as unknown[];
  if (list.length !== inputs.length)
    throw new CredibleError(`args must give ${inputs.length} values, not ${list.length}.`);
  const settled = await Promise.all(inputs.map((type, at) => settle(type, list[at])));
  const coder = target.abi.getAbiCoder();
  return mapLeaves(inputs, coder.decode(inputs, coder.encode(inputs, settled)), (leaf, type) =>
    type.baseType === "address" ? (leaf as string).toLowerCase() : leaf,
  );
}

async function ask(call: Call, sequence: Sequence): Promise<Inputs | undefined> {
  const { action, sender } = call;
  const { hint, inputs } = action;
  const drawn = call.drawn!;
  const { start } = sequence.simulator;
  const shown: FuzzCall = {
    sender: sender.given,
    from: getAddress(sender.address),
    args: mapLeaves(inputs, atTime(inputs, drawn.args, start.timestamp), (leaf, type) =>
      type.baseType === "address" ? getAddress(leaf as string) : leaf,
    ),
    value: drawn.value,
    timestamp: sequence.stage.block.timestamp,
    random: new Dice(drawn.seed),
  };
  if (hint.precondition) {
    const holds = await hint.precondition(shown);
    checkField("What precondition gives", holds, BOOLEAN);
    if (!holds) return undefined;
  }
  const value = hint.value ? getUint(await hint.value(shown), "value") : drawn.value;
  const args = hint.args
    ? await argumentsOf(action, await hint.args({ ...shown, value }))
    : drawn.args;
  return { args, value };
}

/** The call as its hint wants it in the sequence's state; nothing if its precondition fails. */
export async function steer(call: Call, sequence: Sequence): Promise<Call | undefined> {
  if (call.drawn === undefined) return call;
  await sequence.mirror();
  // Without a timer, a promise that never settles would let the process end as if all had passed.
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    const giveUp = (): void =>
      reject(new Error(`it gave no answer in ${TIMEOUT_SECONDS} seconds.`));
    timer = setTimeout(giveUp, TIMEOUT_SECONDS * 1000);
  });
  const subject = `The hint for ${titleOf(call.action)}`;
  const inputs = await Promise.race([ask(call, sequence), timeout])
    .catch((cause: unknown) => {
      throw new HintError(`${subject} failed: ${printable(messageOf(cause))}`, { cause });
    })
    .finally(() => clearTimeout(timer));
  if (await sequence.simulator.mirror.wasDisturbed()) {
    throw new CredibleError(
      `${subject} sent a transaction, but a hint may only read and sign. Send it in the set-up, or make its contract a target.`,
    );
  }
  return inputs && { ...call, ...inputs };
}
