import { subtask } from "hardhat/config";

import { collect } from "../../summary/collector";
import { Host } from "./host";
import { withPluginErrors } from "./plugin-errors";

/** Their output is read by programs, so the summary keeps out of it. */
const MACHINE_REPORTERS: readonly unknown[] = ["json", "json-stream", "tap", "xunit"];

subtask("test:run-mocha-tests", async (args: { parallel: boolean }, hre, runSuper) => {
  const { credible } = hre.config;
  const mocha = hre.config.mocha as { parallel?: boolean; reporter?: unknown };
  const inWorkers = args.parallel || mocha.parallel === true;
  const { result, rows } = await collect<unknown>(() => runSuper(args), { inWorkers });
  if (rows.length > 0 || credible.summaryFile !== undefined) {
    const { publishSummary } = await import("../../summary/publish");
    const print = MACHINE_REPORTERS.includes(mocha.reporter) ? console.error : console.log;
    await withPluginErrors(() => publishSummary(rows, Host.of(hre.config).context, print));
  }
  return result;
});
