import { subtask } from "hardhat/config";

import { collect } from "../../summary/collector";
import { Host } from "./host";
import { withPluginErrors } from "./plugin-errors";

subtask("test:run-mocha-tests", async (args: { parallel: boolean }, hre, runSuper) => {
  const { credible } = hre.config;
  const mocha = hre.config.mocha as { parallel?: boolean; reporter?: unknown };
  const inWorkers = args.parallel || mocha.parallel === true;
  const { result, rows } = await collect<unknown>(() => runSuper(args), { inWorkers });
  if (rows.length > 0 || credible.summaryFile !== undefined) {
    const { publishSummary } = await import("../../summary/publish");
    await withPluginErrors(() => publishSummary(rows, Host.of(hre.config).context, mocha.reporter));
  }
  return result;
});
