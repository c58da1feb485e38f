import type { Interface } from "ethers";

import type { Address, Hex } from "../../chain/hex";
import { type Trigger, triggerProblem } from "../../engine/triggers/trigger";
import { CredibleError } from "../../errors";
import type { CheckTrigger } from "../../project/options";
import { functionsOf } from "../../report/decode";
import { resolveAddress } from "../address";
import { show } from "../fields";
import { functionsNamed, parseFunction } from "./functions";

/** A name stands for all of its overloads. A misspelt function is an error, as it would never fire. */
function selectorsOf(fn: string, abi?: Interface): Hex[] {
  if (/^0x[0-9a-f]{8}$/i.test(fn)) return [fn.toLowerCase()];
  if (abi === undefined) {
    if (fn.includes("(")) return [parseFunction(fn).selector];
    throw new CredibleError(
      `The trigger on ${show(fn)} needs the adopter's ABI. Give the adopter as a contract, ` +
        'add the abi option, or write a signature such as "withdraw(uint256)".',
    );
  }
  const matches = functionsNamed(fn, abi);
  if (matches.length > 0) return matches.map((match) => match.selector);
  throw new CredibleError(
    `The adopter has no function ${show(fn)}. Use a selector, or one of: ` +
      `${functionsOf(abi)
        .map((known) => known.format())
        .join(", ")}.`,
  );
}

async function resolve(given: CheckTrigger, adopter: Address, abi?: Interface): Promise<Trigger[]> {
  if (typeof given === "string") return [{ type: given }];
  const { type } = given;
  switch (type) {
    case "call":
    case "fnCall":
      if (given.fn === undefined) return [{ type: "call" }];
      return selectorsOf(given.fn, abi).map((selector) => ({ type, selector }));
    case "storageChange":
      return [given.slot === undefined ? { type } : { type, slot: BigInt(given.slot) }];
    case "balanceChange":
    case "txEnd":
      return [{ type }];
    case "erc20Change":
      return [{ type, token: await resolveAddress("The trigger's token", given.token) }];
    case "outflow":
    case "inflow": {
      const token = await resolveAddress("The trigger's token", given.token);
      const [thresholdBps, windowDuration] = [
        BigInt(given.thresholdBps),
        BigInt(given.windowDuration),
      ];
      return [{ type, token, thresholdBps, windowDuration }];
    }
    case "anomaly": {
      const target = await resolveAddress("The trigger's target", given.target ?? adopter);
      return [{ type, target, sensitivity: Number(given.sensitivity) }];
    }
  }
}

/** The engine's triggers for those that a user wrote, each once. */
export async function resolveTriggers(
  given: readonly CheckTrigger[],
  adopter: Address,
  abi?: Interface,
): Promise<Trigger[]> {
  const triggers = new Map<string, Trigger>();
  for (const each of given) {
    for (const trigger of await resolve(each, adopter, abi)) {
      const problem = triggerProblem(trigger);
      if (problem) throw new CredibleError(`${problem}.`);
      triggers.set(Object.values(trigger).join(), trigger);
    }
  }
  return [...triggers.values()];
}
