import type { AssertionSet } from "../../engine/judge";
import type { ExecutionEnv } from "../../engine/trace/execute";
import type { TaskContext } from "../../project/context";
import { Field } from "../input/field";
import { readInteger, readTime } from "../input/values";
import { type Names, namesIn } from "../decoding/known-functions";
import { inspectNetwork, type Network } from "../network/network";

/** All that a simulation takes from the project and its network. */
export interface Setting {
  readonly network: Network;
  readonly executionEnv: ExecutionEnv;
  readonly assertionSet: AssertionSet;
  readonly names: Names;
}

/** @param at The time of the block: a timestamp, or "+SECONDS" after the next block's own. */
export async function settingFor(context: TaskContext, at?: Field): Promise<Setting> {
  const connection = await context.connect();
  const network = await inspectNetwork(connection);
  const assertionSet = await connection.assertionSet();
  const names = await namesIn(context.project);
  const executionEnv = await connection.executionEnv();
  const timestamp = at ? timeOf(at, executionEnv.block.timestamp) : executionEnv.block.timestamp;
  return {
    network,
    assertionSet,
    names,
    executionEnv: { ...executionEnv, block: { ...executionEnv.block, timestamp } },
  };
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
