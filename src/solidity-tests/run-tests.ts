import { randomInt } from "node:crypto";

import { type Hardfork, HARDFORKS } from "../chain/rules";
import { CredibleError } from "../errors";
import type { TaskContext } from "../project/context";
import { Catalog } from "../report/catalog";
import { warnOnce } from "../report/console";
import { compileTests } from "./build/compile";
import type { FoundryProfile } from "./build/foundry-profile";
import { diagnoser } from "./output/diagnose";
import type { SuiteResult, TestResult } from "./results";
import { ForkSource } from "./runtime/fork-source";
import type { Services } from "./runtime/services";
import { runSuite, type Suite } from "./suite";
import { isChosen, testsOf } from "./test-functions";

export interface TestOptions {
  readonly files: readonly string[];
  readonly profile: FoundryProfile;
  readonly matchTest?: RegExp;
  readonly skipTest?: RegExp;
  readonly matchContract?: RegExp;
  readonly skipContract?: RegExp;
  readonly fuzzRuns?: number;
  readonly seed?: string;
  /** Also trace the tests that pass. */
  readonly traces?: boolean;
}

/** Is told of each suite and result as soon as it is known. */
export interface Listener {
  suite(file: string, contract: string): void;
  test(result: TestResult): void;
}

function hardforkOf({ evm_version: name = "osaka" }: FoundryProfile): Hardfork {
  const hardfork = HARDFORKS.find((known) => known.toLowerCase() === name.toLowerCase());
  if (hardfork) return hardfork;
  throw new CredibleError(
    `foundry.toml has evm_version = ${JSON.stringify(name)}. Use one of: ${HARDFORKS.join(", ")}.`,
  );
}

/** Compiles the files, and gives the suites in them that have a test to run. */
export async function findSuites(
  options: TestOptions,
  context: TaskContext,
  services: Services,
): Promise<Suite[]> {
  const {
    files,
    profile,
    matchTest,
    skipTest,
    matchContract,
    skipContract,
    traces = false,
  } = options;
  const hardfork = hardforkOf(profile);
  const fuzz = {
    runs: options.fuzzRuns ?? profile.fuzz.runs ?? 256,
    seed: options.seed ?? String(profile.fuzz.seed ?? randomInt(2 ** 32)),
  };
  const builds = await compileTests(context.project, profile, files, context.config.library);
  const common = {
    hardfork,
    config: context.config,
    backtest: services.backtest,
    forks: new ForkSource(services.connect, hardfork),
    endpoints: new Map(Object.entries(profile.rpc_endpoints)),
  };
  return builds.flatMap((build) => {
    const { sourceName, contracts, warnings } = build;
    warnings.forEach(warnOnce);
    const shared = { ...common, catalog: new Catalog(contracts) };
    const diagnose = diagnoser(context, build, traces);
    return contracts
      .filter((contract) => contract.sourceName === sourceName)
      .filter(({ contractName }) => matchContract?.test(contractName) ?? true)
      .filter(({ contractName }) => !skipContract?.test(contractName))
      .map((contract) => {
        const tests = testsOf(contract).filter(
          (test) => isChosen(test, matchTest) && !(skipTest && isChosen(test, skipTest)),
        );
        return { contract, contracts, tests, context: shared, fuzz, diagnose };
      })
      .filter(({ tests }) => tests.length > 0);
  });
}

export async function runSuites(
  suites: readonly Suite[],
  listener: Listener,
  bail = false,
): Promise<SuiteResult[]> {
  const results: SuiteResult[] = [];
  for (const suite of suites) {
    const { sourceName: file, contractName: contract } = suite.contract;
    const tests: TestResult[] = [];
    results.push({ file, contract, tests });
    listener.suite(file, contract);
    for await (const result of runSuite(suite)) {
      tests.push(result);
      listener.test(result);
      if (bail && result.status === "failed") return results;
    }
  }
  return results;
}
