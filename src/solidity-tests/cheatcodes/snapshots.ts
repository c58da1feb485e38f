import type { TestRun } from "../runtime/test-run";
import { type CheatCall, cheatcode } from "./cheatcode";

function take({ run }: CheatCall): number {
  const { cheats } = run;
  const { environment, forks, activeFork } = cheats;
  cheats.snapshots = [...cheats.snapshots, { environment, forks, activeFork, state: run.save() }];
  return cheats.snapshots.length - 1;
}

async function restore(run: TestRun, id: bigint): Promise<boolean> {
  const { cheats } = run;
  const snapshot = cheats.snapshots[Number(id)];
  if (snapshot === undefined) return false;
  run.failedEarlier = await run.hasCalledFail();
  run.replaceState(snapshot.state, snapshot);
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
