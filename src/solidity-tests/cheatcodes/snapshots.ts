import { Overlay } from "../../chain/overlay";
import { EMPTY_STATE } from "../../chain/state";
import type { TestRun } from "../runtime/test-run";
import { type CheatCall, cheatcode } from "./cheatcode";

function take({ run }: CheatCall): number {
  const { cheats } = run;
  cheats.snapshots = [
    ...cheats.snapshots,
    { environment: cheats.environment, writes: run.writes() },
  ];
  return cheats.snapshots.length - 1;
}

/** Restores by writing the old values, so that a frame that fails afterwards undoes this too. */
async function restore(run: TestRun, id: bigint): Promise<boolean> {
  const { world, cheats } = run;
  const snapshot = cheats.snapshots[Number(id)];
  if (snapshot === undefined) return false;
  run.failedEarlier = await run.hasCalledFail();
  const old = new Overlay(EMPTY_STATE).apply(snapshot.writes);
  for (const write of new Set([...run.writes(), ...snapshot.writes])) {
    const { address } = write;
    if (write.kind === "account") await world.updateAccount(address, await old.account(address));
    if (write.kind !== "storage") continue;
    const value = await old.storage(address, write.slot);
    if (value !== (await world.storage(address, write.slot)))
      await world.setStorage(address, write.slot, value);
  }
  cheats.environment = snapshot.environment;
  return true;
}

function forget({ cheats }: TestRun, id: bigint): boolean {
  if (cheats.snapshots[Number(id)] === undefined) return false;
  cheats.snapshots = cheats.snapshots.with(Number(id), undefined);
  return true;
}

/** Each also has an older name, without "State". */
export const SNAPSHOTS = ["State", ""].flatMap((state) => [
  cheatcode(`snapshot${state}() returns (uint256)`, take),
  cheatcode(`revertTo${state}(uint256) returns (bool)`, ({ run }, id: bigint) => restore(run, id)),
  cheatcode(
    `revertTo${state}AndDelete(uint256) returns (bool)`,
    async ({ run }, id: bigint) => (await restore(run, id)) && forget(run, id),
  ),
  cheatcode(`delete${state}Snapshot(uint256) returns (bool)`, ({ run }, id: bigint) =>
    forget(run, id),
  ),
  cheatcode(`delete${state}Snapshots()`, ({ run: { cheats } }) => {
    cheats.snapshots = cheats.snapshots.map(() => undefined);
  }),
]);
