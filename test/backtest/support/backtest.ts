import path from "node:path";

import { Artifacts } from "hardhat/internal/artifacts";

import { resolveConfig } from "../../../src/api/config";
import { backtestApi } from "../../../src/api/backtest";
import type { BacktestOptions, BacktestReport } from "../../../src/backtest/types";
import type { TaskContext } from "../../../src/project/context";
import { PROJECT } from "./chain";
import type { Expected, History } from "./history";

const artifacts = new Artifacts(path.join(PROJECT, "artifacts"));

/** The fixture's compiled contracts without a Hardhat around them, which takes seconds to start. */
export const context = {
  config: resolveConfig(),
  project: {
    root: PROJECT,
    cacheDir: path.join(PROJECT, "cache"),
    artifactNames: () => artifacts.getAllFullyQualifiedNames(),
    readArtifact: (name: string) => artifacts.readArtifact(name),
    readBuild: (name: string) => artifacts.getBuildInfo(name),
  },
} as unknown as TaskContext;

/** @param faults Methods of the project to replace. */
export function backtest(options: object, faults?: object): Promise<BacktestReport> {
  const project = faults ? { ...context.project, ...faults } : context.project;
  const { backtest } = backtestApi({ ...context, project });
  return backtest({ cache: false, ...options } as BacktestOptions);
}

/** The whole of a history against all its assertions. */
export function replay({ url, range, assertions }: History, options: object = {}) {
  return backtest({ rpcUrl: url, ...range, assertions, ...options });
}

export function outline({ transactions }: BacktestReport): Expected[] {
  return transactions.map(({ hash, blockNumber, index, result, reason }) => {
    return { hash, blockNumber, index, result, reason };
  });
}

export function resultsOf({ transactions }: BacktestReport) {
  return transactions.map(({ result }) => result);
}
