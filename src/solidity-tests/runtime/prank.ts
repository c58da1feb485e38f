import type { Message } from "@ethereumjs/evm";
import { createAddressFromString } from "@ethereumjs/util";

import { addressOf } from "../../engine/evm/world-adapters";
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
export async function withPrank<Result>(
  run: TestRun,
  message: Message,
  send: () => Promise<Result>,
): Promise<Result> {
  const { cheats, origin } = run;
  const prank = cheats.pranks.find(({ depth }) => depth === message.depth);
  if (prank === undefined) return send();

  const applies = message.delegatecall
    ? prank.delegates
    : addressOf(message.caller) === prank.caller;
  if (applies) {
    message.caller = createAddressFromString(prank.sender);
    if (message.delegatecall) message.to = message.caller;
    run.origin = prank.origin ?? origin;
  }
  stopPrank(cheats, prank.depth);
  if (!prank.once) cheats.pranks = [...cheats.pranks, { ...prank, used: prank.used || applies }];
  const result = await send();
  run.origin = origin;
  return result;
}
