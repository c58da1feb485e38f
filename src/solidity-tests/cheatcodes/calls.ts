import type { Address } from "../../chain/hex";
import type { Mock } from "../runtime/cheatcode-state";
import { PLACEHOLDER_CODE } from "../runtime/forge-defaults";
import { CheatcodeError } from "../runtime/errors";
import { withMock } from "../runtime/mocks";
import { startPrank, stopPrank } from "../runtime/prank";
import { type Cheatcode, cheatcode, combinations, overloads } from "./cheatcode";

interface PrankArguments {
  sender: Address;
  origin?: Address;
  delegates?: boolean;
}

function pranks(name: string, once: boolean): Cheatcode[] {
  const lists = combinations(["address sender"], ["", "address origin"], ["", "bool delegates"]);
  return overloads<PrankArguments>(name, lists, async ({ run, caller, depth }, args) => {
    const { sender, origin, delegates = false } = args;
    if (delegates && (await run.world.account(sender)).code.length === 0) {
      throw new CheatcodeError("cannot `prank` delegate call from an EOA");
    }
    startPrank(run.cheats, { caller: caller, depth, sender, origin, once, delegates });
  });
}

function mocks(name: string, reverts: boolean): Cheatcode[] {
  const lists = combinations(
    ["address callee"],
    ["", "uint256 value"],
    ["bytes data", "bytes4 data"],
    ["bytes output"],
  );
  return overloads<Omit<Mock, "reverts">>(name, lists, async ({ run: { world, cheats } }, mock) => {
    if ((await world.account(mock.callee)).code.length === 0) {
      await world.updateAccount(mock.callee, { code: PLACEHOLDER_CODE });
    }
    cheats.mocks = withMock(cheats.mocks, { ...mock, reverts });
  });
}

export const CALLS = [
  ...pranks("prank", true),
  ...pranks("startPrank", false),
  cheatcode("stopPrank()", ({ run, depth }) => stopPrank(run.cheats, depth)),
  ...mocks("mockCall", false),
  ...mocks("mockCallRevert", true),
  cheatcode("clearMockedCalls()", ({ run }) => void (run.cheats.mocks = [])),
];
