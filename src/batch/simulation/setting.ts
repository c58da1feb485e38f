import type { Guards } from "../../engine/judge";
import type { Stage } from "../../engine/trace/execute";
import type { TaskContext } from "../../project/context";
import { Field } from "../input/field";
import { readInteger, readTime } from "../input/values";
import { type Names, namesIn } from "../known-functions";
import { inspectNetwork, type Network } from "../network";

/** All that a simulation takes from the project and its network. */
export interface Setting {
  readonly network: Network;
  readonly stage: Stage;
  readonly guards: Guards;
  readonly names: Names;
}

/** @param at The time of the block: a timestamp, or "+SECONDS" after the next block's own. */
export async function settingFor(context: TaskContext, at?: Field): Promise<Setting> {
  const connection = await context.connect();
  const network = await inspectNetwork(connection);
  const guards = await connection.guards();
  const names = await namesIn(context.project);
  const stage = await connection.stage();
  const timestamp = at ? timeOf(at, stage.block.timestamp) : stage.block.timestamp;
  return { network, guards, names, stage: { ...stage, block: { ...stage.block, timestamp } } };
}

function timeOf(at: Field, next: bigint): bigint {
  const text = at.text("a time").trim();
  const relative = text.startsWith("+");
  const time = relative ? next + readInteger(Field.of(text.slice(1), at.place)) : readTime(at);
  if (time < next)
    at.fail(`this is before the next block, at ${next}. For a delay, write +SECONDS.`);
  if (time >= 2n ** 64n) at.fail("this is too late for a block's time. Write it in seconds.");
  return time;
}
