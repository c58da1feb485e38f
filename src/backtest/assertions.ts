import { getAddress, id } from "ethers";

import type { Registration } from "../engine/registration";
import { CredibleError } from "../errors";
import type { RegisterOptions } from "../project/options";
import { manifestAssertions } from "../registration/configured";
import { resolveRegistration, type Setting } from "../registration/resolve";
import type { Windowed } from "./live/in-range";
import { type Request, shardOf } from "./options";
import { type Shard, ShardRefusal } from "./shard";
import type { BacktestReport } from "./types";

export interface Assertions extends Pick<BacktestReport, "assertions"> {
  readonly registrations: readonly Registration[];
  /** Those of them that judge a block. */
  readonly activeIn: (block: number) => Registration[];
}

/** In seconds; zero without flow triggers. */
export function longestWindow(registrations: readonly Registration[]): number {
  const durations = registrations
    .flatMap(({ bindings }) => bindings)
    .map(({ trigger }) => ("windowDuration" in trigger ? Number(trigger.windowDuration) : 0));
  return Math.max(0, ...durations);
}

/** Builds the request's assertions, each of them once, and says what history cannot show of them. */
export async function resolveAssertions(
  request: Request,
  live: readonly Windowed[],
  shard: Shard,
  setting: Setting,
  warn: (warning: string) => void,
): Promise<Assertions> {
  const registrations: Registration[] = [];
  const assertions: Assertions["assertions"] = [];
  const windows = new Map<Registration, Windowed["isActive"]>();
  const { manifest } = request.settings;
  const all: { options: RegisterOptions; isActive?: Windowed["isActive"] }[] = [
    ...request.assertions.map((options) => ({ options })),
    ...(manifest === undefined ? [] : await manifestAssertions(manifest, setting.project)),
    ...live,
  ];
  if (all.length === 0) {
    throw new CredibleError(
      `There is no assertion to backtest: ${manifest === undefined ? "none with its code on chain was live in those blocks" : `${manifest} lists none`}.`,
    );
  }
  for (const { options, isActive } of all) {
    const { registration, warnings } = await resolveRegistration(shard.watching(options), setting);
    const { label, adopter, bindings, gasLimit } = registration;
    if (registrations.some((other) => other.id === registration.id)) continue;
    registrations.push(registration);
    if (isActive) windows.set(registration, isActive);
    assertions.push({
      // A check's own id lasts for one process, and shards run in several.
      id: "check" in options ? id(String(options.check)).slice(0, 34) : registration.id,
      label,
      adopter: getAddress(adopter),
      gasLimit: Number(gasLimit),
    });

    warnings.forEach((warning) => warn(warning));
    if (bindings.some(({ trigger }) => trigger.type === "anomaly")) {
      warn(`${label}: history has no anomaly scores, so its anomaly triggers never fire.`);
    }
    if (bindings.some(({ trigger }) => trigger.type === "transaction" && !trigger.target)) {
      warn(
        `${label} speaks of every transaction, but a backtest judges only those that reach an ` +
          "adopter, or a contract that one of its events or folds names.",
      );
    }
    if (registration.assertion.usesHistory) {
      if ((shardOf(request.settings.shard)?.count ?? 1) > 1)
        throw new ShardRefusal(
          `${label} depends on earlier transactions, which a shard does not see.`,
        );
      warn(`${label} knows nothing of the transactions before the first that is replayed.`);
    }
    if (request.settings.tx !== undefined && longestWindow([registration]) > 0) {
      warn(`${label}: its flow windows hold this transaction alone. To fill them, give a range.`);
    }
  }
  const activeIn = (block: number): Registration[] =>
    registrations.filter((each) => windows.get(each)?.(block) ?? true);
  return { registrations, assertions, activeIn };
}
