import type { Message } from "@ethereumjs/evm";

import { andThen, type Awaitable } from "../../chain/awaitable";
import { addressOf, evmAddress } from "../../engine/evm/evm-address";
import type { CheatcodeState, Prank } from "./cheatcode-state";
import { CheatcodeError } from "./errors";
import type { TestRun } from "./test-run";

export function stopPrank(cheats: CheatcodeState, depth: number): void {
  cheats.pranks = cheats.pranks.filter((prank) => prank.depth !== depth);
}

export function startPrank(cheats: CheatcodeState, prank: Prank): void {
  const current = cheats.pranks.find(({ depth }) => depth === prank.depth);
  if (current && !current.used) {
    throw new CheatcodeError("cannot overwrite a prank until it is applied at least once");
  }
  if (current && prank.once) {
    throw new CheatcodeError(
      "cannot override an ongoing prank with a single vm.prank; use vm.startPrank to override the current prank",
    );
  }
  stopPrank(cheats, prank.depth);
  cheats.pranks = [...cheats.pranks, prank];
}

/** Runs `send` with the message and `tx.origin` as the prank of its depth has them, if any. */
export function withPrank<Result>(
  run: TestRun,
  message: Message,
  send: () => Awaitable<Result>,
): Awaitable<Result> {
  const { cheats, origin } = run;
  const prank = cheats.pranks.find(({ depth }) => depth === message.depth);
  if (prank === undefined) return send();

  const applies = message.delegatecall
    ? prank.delegates
    : addressOf(message.caller) === prank.caller;
  if (applies) {
    message.caller = evmAddress(prank.sender);
    if (message.delegatecall) message.to = message.caller;
    run.origin = prank.origin ?? origin;
  }
  stopPrank(cheats, prank.depth);
  if (!prank.once) cheats.pranks = [...cheats.pranks, { ...prank, used: prank.used || applies }];
  return andThen(send(), (result) => {
    run.origin = origin;
    return result;
  });
}
