import { ZeroHash } from "ethers";

import { CredibleError } from "../../errors";
import { type Operation, operationIdOf, TIMELOCK_ABI } from "../abi/timelock";
import { showTime } from "../decoding/describe";
import type { SentBatch } from "../steps/batch";
import { type Getter, Sandbox } from "./sandbox";
import type { Setting } from "./setting";

/** The timestamp with which a timelock marks an operation as done. It has 0 for an unknown one. */
export const DONE = 1n;

/** A batch as an operation of its timelock. */
export interface TimelockOperation extends Operation {
  readonly id: string;
  /** The time at which the simulation is to run it. */
  readonly timestamp: bigint;
  /** Why the timelock would not take it, whatever its steps do. */
  readonly fault?: string;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

export function timestampGetter(timelock: string, id: string): Getter {
  return { to: timelock, abi: TIMELOCK_ABI, name: "getTimestamp", args: [id] };
}

/** What the timelock knows of the batch. Nothing if `from` is no TimelockController. */
export async function operationOf(
  { source, from, steps, schedule }: SentBatch,
  { executionEnv, at, scheduled }: Setting,
): Promise<TimelockOperation | undefined> {
  const chain = new Sandbox(executionEnv);
  const read = async (getter: Getter): Promise<bigint | undefined> =>
    (await chain.read<[bigint]>(getter))?.[0];
  const least = await read({ to: from, abi: TIMELOCK_ABI, name: "getMinDelay" });
  if (least === undefined) {
    if (!scheduled) return undefined;
    throw new CredibleError(`${source}: ${from} is no TimelockController. Remove --scheduled.`);
  }

  // An export takes the same defaults.
  const { predecessor = ZeroHash, salt = ZeroHash, delay = least } = schedule ?? {};
  const operation = { calls: steps, predecessor, salt };
  const id = operationIdOf(operation);
  const stamp = (await read(timestampGetter(from, id))) ?? 0n;
  const blocked =
    predecessor !== ZeroHash && (await read(timestampGetter(from, predecessor))) !== DONE;

  // A source without a schedule has yet to choose its salt and its delay.
  const stated = schedule !== undefined || scheduled;
  const clash = clashOf(id, stamp, scheduled);
  const fault = [
    stated && clash,
    blocked && `the predecessor ${predecessor} is not done, so the timelock refuses to execute`,
    !scheduled && delay < least && `the delay is ${delay}, and the timelock needs ${least} or more`,
  ].find((text) => typeof text === "string");

  const next = executionEnv.block.timestamp;
  const ready = stamp > DONE ? (stamp > next ? stamp : next) : next + delay;
  if (stated && at === undefined && ready >= 2n ** 64n) {
    throw new CredibleError(
      `${source}: this delay outlasts any block's time. Write it in seconds.`,
    );
  }
  const timestamp = at ?? (stated ? ready : next);
  const notes = [
    stated && `Operation ${id} can run from ${showTime(ready)}.`,
    !stated &&
      least > 0n &&
      `The timelock waits at least ${least} seconds. Use --at for the time of execution.`,
  ];
  const warnings = [
    stated && timestamp < ready && `${source}: --at is earlier than the timelock lets this run.`,
    !stated && clash && `${source}: with the salt at zero, ${clash}.`,
  ];
  const given = (texts: unknown[]): string[] => texts.filter((text) => typeof text === "string");
  return { ...operation, id, timestamp, fault, notes: given(notes), warnings: given(warnings) };
}

function clashOf(id: string, stamp: bigint, scheduled: boolean): string | undefined {
  if (stamp === 0n) return scheduled ? `the timelock has no operation ${id}` : undefined;
  if (stamp === DONE) {
    return `operation ${id} was already executed. To repeat it, export it with another --salt`;
  }
  if (scheduled) return undefined;
  return (
    `operation ${id} is already scheduled, so scheduling it again reverts. ` +
    "Export it with another --salt, or simulate its execution with --scheduled"
  );
}
