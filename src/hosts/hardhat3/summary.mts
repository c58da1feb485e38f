import type { HookContext } from "hardhat/types/hooks";

import { collect } from "../../summary/collector.js";
import { Host } from "./host.mjs";
import { withPluginErrors } from "./plugin-errors.mjs";

/** What the mocha plugin adds to the config, if the project has it. */
interface MochaConfig {
  readonly mocha?: { readonly reporter?: unknown };
}

export function mochaReporterOf({ config }: HookContext): unknown {
  return (config.test as MochaConfig).mocha?.reporter;
}

let collecting = false;

/** Runs tests, and then prints what the assertions did in them. Nested runs make one summary. */
export async function withSummary<Result>(
  hardhat: HookContext,
  tests: () => Promise<Result>,
): Promise<Result> {
  if (collecting) return tests();
  collecting = true;
  // Any plugin can add a runner, and so any may have workers.
  const { result, rows } = await collect(tests, { inWorkers: true }).finally(
    () => (collecting = false),
  );
  const { credible } = hardhat.config;
  if (rows.length > 0 || credible.summaryFile !== undefined) {
    const { publishSummary } = await import("../../summary/publish.js");
    await withPluginErrors(() =>
      publishSummary(rows, Host.of(hardhat).newContext(), mochaReporterOf(hardhat)),
    );
  }
  return result;
}
