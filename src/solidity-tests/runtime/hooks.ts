import type { EVMResult, Message } from "@ethereumjs/evm";

import { type Address, NO_BYTES, toBytes, toHex } from "../../chain/hex";
import { HARDHAT_CONSOLE } from "../../engine/addresses";
import { consoleLine } from "../../engine/assertion/hardhat-console";
import type { Hooks } from "../../engine/evm/execution";
import { endingOf, returned, reverted } from "../../engine/evm/frame-results";
import { addressOf } from "../../engine/evm/world-adapters";
import { answerCheatcode } from "../cheatcodes/table";
import { consumeArming } from "./arming";
import { withEntry } from "./cheats";
import { CHEATCODES } from "./defaults";
import { refusal } from "./endings";
import { observeLog, settleEmits } from "./expect-emit";
import { settleRevert } from "./expect-revert";
import { logEventLine } from "./log-events";
import { mockFor } from "./mocks";
import { withPrank } from "./prank";
import type { Run } from "./run";
import { answerValidate, isValidate } from "./validate";

type Proceed = () => Promise<EVMResult>;

async function addToNonce({ world }: Run, address: Address, change: bigint): Promise<void> {
  await world.updateAccount(address, { nonce: (await world.account(address)).nonce + change });
}

async function addToBalance({ world }: Run, address: Address, change: bigint): Promise<void> {
  await world.updateAccount(address, { balance: (await world.account(address)).balance + change });
}

/** Sends a message whose sender is settled, unless a mock answers it or an assertion refuses it. */
async function send(run: Run, message: Message, proceed: Proceed): Promise<EVMResult> {
  const { mocks, arming } = run.cheats;
  const mock = mockFor(mocks, message);
  if (mock?.reverts) return reverted(toBytes(mock.output));
  const objection = !mock && arming && (await consumeArming(run, arming, message));
  if (objection) return objection;

  const sender = addressOf(message.caller);
  const moved = message.delegatecall ? 0n : message.value;
  if (moved > 0n && (await run.world.account(sender)).balance < moved) return reverted(NO_BYTES);
  if (message.to === undefined) await addToNonce(run, sender, 1n);
  if (mock === undefined) return proceed();
  await addToBalance(run, sender, -moved);
  await addToBalance(run, addressOf(message.to!), moved);
  return returned(message, toBytes(mock.output));
}

async function route(run: Run, message: Message, proceed: Proceed): Promise<EVMResult> {
  const { address, kind } = run.calls.current;
  if (address === HARDHAT_CONSOLE) {
    const line = consoleLine(message.data);
    if (line !== undefined) run.logs.push(line);
    return proceed();
  }
  if (address === CHEATCODES && !isValidate(message)) return answerCheatcode(run, message);

  let result: EVMResult;
  if (message.depth === 0) result = await proceed();
  else {
    // The EVM has charged the creator a nonce already, but a prank or a refusal may spare it.
    if (kind === "create") await addToNonce(run, addressOf(message.caller), -1n);
    result = await withPrank(run, message, () =>
      address === CHEATCODES ? answerValidate(run, message) : send(run, message, proceed),
    );
  }
  run.calls.current.ending = endingOf(result);
  const settled = settleRevert(run, message, result);
  if (settled) return settled;
  if (kind === "create" || message.isStatic || result.execResult.exceptionError) return result;
  const problem = settleEmits(run.cheats, message.depth);
  return problem === undefined ? result : refusal(problem);
}

/** The hooks that give a run its cheatcodes. */
export function hooksFor(run: Run): Hooks {
  const { calls, cheats } = run;
  return {
    async frame(kind, message, proceed) {
      const address = message.to && addressOf(message.codeAddress);
      calls.open({ kind, address, value: message.value, input: message.data.slice(), steps: [] });
      const result = await route(run, message, proceed);
      calls.close(endingOf(result));
      return result;
    },
    newContract(address) {
      calls.current.address = address;
      cheats.creations = withEntry(cheats.creations, address, toHex(calls.current.input));
    },
    log(log) {
      calls.add(log);
      const line = logEventLine(log);
      if (line !== undefined) run.logs.push(line);
      if (cheats.expectedEmits.length > 0) observeLog(cheats, log);
    },
  };
}
