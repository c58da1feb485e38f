import type { EVMResult, Message } from "@ethereumjs/evm";

import { andThen, type Awaitable } from "../../chain/awaitable";
import { type Address, NO_BYTES, toBytes, toHex } from "../../chain/hex";
import { HARDHAT_CONSOLE } from "../../engine/addresses";
import { consoleLine } from "../../engine/assertion/hardhat-console";
import type { Hooks } from "../../engine/evm/execution";
import { endingOf, returned, reverted } from "../../engine/evm/frame-results";
import { addressOf } from "../../engine/evm/evm-address";
import { answerCheatcode } from "../cheatcodes/table";
import { consumeArming } from "../runtime/arming";
import { type Mock, withEntry } from "../runtime/cheatcode-state";
import { CHEATCODES } from "../runtime/forge-defaults";
import { cheatcodeRevert } from "../runtime/errors";
import { observeCall } from "../runtime/expect-call";
import { observeLog, checkExpectedEmits } from "../runtime/expect-emit";
import { checkExpectedRevert } from "../runtime/expect-revert";
import { logEventLine } from "../runtime/log-events";
import { mockFor } from "../runtime/mocks";
import { withPrank } from "../runtime/prank";
import type { TestRun } from "../runtime/test-run";
import { answerValidate, isValidate } from "../runtime/validate";

type Proceed = () => Awaitable<EVMResult>;

async function addToNonce({ world }: TestRun, address: Address, change: bigint): Promise<void> {
  await world.updateAccount(address, { nonce: (await world.account(address)).nonce + change });
}

async function addToBalance({ world }: TestRun, address: Address, change: bigint): Promise<void> {
  await world.updateAccount(address, { balance: (await world.account(address)).balance + change });
}

/** Sends a message after any prank has set its sender, unless a mock answers it or an assertion refuses it. */
function send(run: TestRun, message: Message, proceed: Proceed): Awaitable<EVMResult> {
  observeCall(run.cheats, message);
  const mock = mockFor(run.cheats.mocks, message);
  const isPlain = !mock && !run.cheats.arming && message.to && message.value === 0n;
  return isPlain ? proceed() : sendWithChecks(run, message, mock, proceed);
}

async function sendWithChecks(
  run: TestRun,
  message: Message,
  mock: Mock | undefined,
  proceed: Proceed,
): Promise<EVMResult> {
  const { arming } = run.cheats;
  if (mock?.reverts) return reverted(toBytes(mock.output));
  const rejection = !mock && arming && (await consumeArming(run, arming, message));
  if (rejection) return rejection;

  const sender = addressOf(message.caller);
  const moved = message.delegatecall ? 0n : message.value;
  if (moved > 0n && (await run.world.account(sender)).balance < moved) return reverted(NO_BYTES);
  if (message.to === undefined) await addToNonce(run, sender, 1n);
  if (mock === undefined) return proceed();
  await addToBalance(run, sender, -moved);
  await addToBalance(run, addressOf(message.to!), moved);
  return returned(message, toBytes(mock.output));
}

function route(run: TestRun, message: Message, proceed: Proceed): Awaitable<EVMResult> {
  const { address, kind } = run.calls.current;
  if (address === HARDHAT_CONSOLE) {
    const line = consoleLine(message.data);
    if (line !== undefined) run.logs.push(line);
    return proceed();
  }
  if (address === CHEATCODES && !isValidate(message)) return answerCheatcode(run, message);

  const check = (result: EVMResult): EVMResult => checkExpectations(run, message, result);
  if (message.depth === 0) return andThen(proceed(), check);
  const sendPranked = (): Awaitable<EVMResult> =>
    withPrank(run, message, () =>
      address === CHEATCODES ? answerValidate(run, message) : send(run, message, proceed),
    );
  if (kind !== "create") return andThen(sendPranked(), check);
  // The EVM has raised the creator's nonce already. Undo that: a prank may change the creator,
  // and an assertion may refuse the creation. `send` raises the nonce of the final sender.
  return addToNonce(run, addressOf(message.caller), -1n).then(sendPranked).then(check);
}

function checkExpectations(run: TestRun, message: Message, result: EVMResult): EVMResult {
  const { current } = run.calls;
  current.ending = endingOf(result);
  const replacement = checkExpectedRevert(run, message, result);
  if (replacement) return replacement;
  if (current.kind === "create" || message.isStatic || result.execResult.exceptionError)
    return result;
  const problem = checkExpectedEmits(run.cheats, message.depth);
  return problem === undefined ? result : cheatcodeRevert(problem);
}

/** The hooks that give a run its cheatcodes. */
export function hooksFor(run: TestRun): Hooks {
  const { calls, cheats } = run;
  return {
    frame(kind, message, proceed) {
      const address = message.to && addressOf(message.codeAddress);
      const { value, data: input } = message;
      run.refusal = undefined;
      calls.open({ kind, address, value, input, steps: [], ending: undefined });
      return andThen(route(run, message, proceed), (result) => {
        const ending = endingOf(result);
        calls.close(ending);
        if (message.depth === 0) run.ending = ending;
        return result;
      });
    },
    newContract(address) {
      calls.current.address = address;
      cheats.creations = withEntry(cheats.creations, address, toHex(calls.current.input));
      // Only the runner creates at the top level: the libraries and the test contract, which forks keep.
      if (calls.current === calls.root) cheats.persistent = new Set(cheats.persistent).add(address);
    },
    storage(address, slot, isWrite) {
      if (cheats.recordsAccesses)
        cheats.accesses = cheats.accesses.with({ address, slot, isWrite });
    },
    log(log) {
      calls.add(log);
      cheats.recordedLogs &&= cheats.recordedLogs.with(log);
      const line = logEventLine(log);
      if (line !== undefined) run.logs.push(line);
      if (cheats.expectedEmits.length > 0) observeLog(cheats, log);
    },
  };
}
