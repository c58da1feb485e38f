import path from "node:path";

import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { TaskOverrideActionFunction } from "hardhat/types/tasks";
import { errorResult, isResult, successfulResult } from "hardhat/utils/result";

import { runSolidityTests } from "../../api/solidity-tests.js";
import { Host } from "./host.mjs";
import { withPluginErrors } from "./plugin-errors.mjs";
import { mochaReporterOf, withSummary } from "./summary.mjs";

interface TestArguments {
  testFiles?: string[];
  grep?: string;
  grepExclude?: string;
}

/** Hardhat has Solidity tests of its own, and a runner that knows nothing of `cl.assertion`. */
function isAssertionTest(file: string, { config }: HardhatRuntimeEnvironment): boolean {
  const [folder] = path.relative(config.paths.root, path.resolve(file)).split(path.sep);
  return folder === "assertions" && file.endsWith(".sol");
}

const test: TaskOverrideActionFunction = async (args, hre, runSuper) => {
  const { testFiles = [], grep, grepExclude } = args as TestArguments;
  const ours = testFiles.filter((file) => isAssertionTest(file, hre));
  const others = testFiles.filter((file) => !ours.includes(file));

  // An empty list would make Hardhat run all of its tests.
  const result: unknown =
    ours.length > 0 && others.length === 0
      ? successfulResult()
      : await withSummary(hre, () => runSuper({ ...args, testFiles: others }));
  if (ours.length === 0 && others.length > 0) return result;

  const files = ours.length > 0 ? ours : undefined;
  const request = { files, grep, grepExclude, mochaReporter: mochaReporterOf(hre) };
  const failures = await withPluginErrors(() =>
    runSolidityTests(request, Host.of(hre).newContext()),
  );
  return failures === 0 || (isResult(result) && !result.success) ? result : errorResult();
};

export default test;
