import { task } from "hardhat/config";

import { runSolidityTests } from "../../api/solidity-tests";
import { Host } from "./host";
import { withPluginErrors } from "./plugin-errors";

interface TestArguments {
  testFiles?: string[];
  grep?: string;
  bail?: boolean;
}

task("test", async (args: TestArguments, hre, runSuper): Promise<unknown> => {
  const { testFiles = [], grep, bail } = args;
  const solidity = testFiles.filter((file) => file.endsWith(".sol"));
  const others = testFiles.filter((file) => !file.endsWith(".sol"));
  // solidity-coverage cannot see into our EVM, and it changes the compiler's settings, and so gas.
  const coverage = (hre as { __SOLIDITY_COVERAGE_RUNNING?: boolean }).__SOLIDITY_COVERAGE_RUNNING;
  if (solidity.length === 0 && (others.length > 0 || coverage)) return runSuper(args);

  // An empty list would make Hardhat run all of its tests.
  const onlySolidity = solidity.length > 0 && others.length === 0;
  let failures = onlySolidity ? 0 : Number((await runSuper({ ...args, testFiles: others })) ?? 0);
  if (bail && failures > 0) return failures;

  const { reporter: mochaReporter } = hre.config.mocha as { reporter?: unknown };
  const request = { files: solidity.length > 0 ? solidity : undefined, grep, bail, mochaReporter };
  failures += await withPluginErrors(() => runSolidityTests(request, Host.of(hre.config).context));
  // An exit status is one byte, in which 256 failures would look like none.
  if (failures > 0) process.exitCode = Math.min(failures, 255);
  return failures;
});
