import type { AssertionSet } from "../../engine/judge";
import type { ExecutionEnv } from "../../engine/trace/execute";
import type { TaskContext } from "../../project/context";
import { coinOf } from "../decoding/coins";
import type { Wording } from "../decoding/describe";
import { type Names, namesIn } from "../decoding/known-functions";
import { Field } from "../input/field";
import { readBool, readInteger, readTime } from "../input/values";
import { inspectNetwork, type Network } from "../network/network";

export const SIMULATION_OPTIONS = ["at", "abi", "value", "scheduled"] as const;

/** Finds an option, on the command line or among the arguments of `simulate`. */
export type OptionFinder = (name: (typeof SIMULATION_OPTIONS)[number]) => Field | undefined;

/** All that a simulation takes from the project, its network and the user's options. */
export interface Setting {
  readonly network: Network;
  /** With the block that comes next. */
  readonly executionEnv: ExecutionEnv;
  readonly assertionSet: AssertionSet;
  readonly names: Names & Wording;
  /** The time of the block, if the user chose one. */
  readonly at?: bigint;
  /** What the executor sends along. */
  readonly value: bigint;
  /** Whether the timelock is to have the operation already. */
  readonly scheduled: boolean;
}

export async function settingFor(context: TaskContext, option: OptionFinder): Promise<Setting> {
  const [at, value, scheduled] = [option("at"), option("value"), option("scheduled")];
  const names = await namesIn(context.project, option("abi"));
  const connection = await context.connect();
  const network = await inspectNetwork(connection);
  const assertionSet = await connection.assertionSet();
  const executionEnv = await connection.executionEnv();
  return {
    network,
    assertionSet,
    executionEnv,
    names: { ...names, coin: coinOf(network.fork?.chainId ?? network.chainId) },
    at: at && readLaterTime(at, executionEnv.block.timestamp),
    value: value ? readInteger(value) : 0n,
    scheduled: scheduled ? readBool(scheduled) : false,
  };
}

/** Reads a timestamp, or "+SECONDS" after the next block's own. */
export function readLaterTime(at: Field, next: bigint): bigint {
  const text = at.text("a time").trim();
  const relative = text.startsWith("+");
  const time = relative ? next + readInteger(Field.of(text.slice(1), at.place)) : readTime(at);
  if (time < next)
    at.fail(`this is before the next block, at ${next}. For a delay, write +SECONDS.`);
  if (time >= 2n ** 64n) at.fail("this is too late for a block's time. Write it in seconds.");
  return time;
}
