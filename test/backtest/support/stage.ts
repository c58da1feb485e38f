import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { Artifacts } from "hardhat/internal/artifacts";

import { resolveConfig } from "../../../src/api/config";
import { backtestApi } from "../../../src/api/backtest";
import type { BacktestOptions, BacktestReport } from "../../../src/backtest/types";
import type { TaskContext } from "../../../src/project/context";
import { hardhat } from "../../support/hardhat";
import { type RunningNode, startAnvil, startHardhatNode } from "../../support/nodes";
import { Chain, PROJECT } from "./chain";
import { type Expected, type History, writeHistory } from "./history";

const artifacts = new Artifacts(path.join(PROJECT, "artifacts"));

/** The fixture's compiled contracts without a Hardhat around them, which takes seconds to start. */
const context = {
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

export async function compile() {
  const { status, output } = await hardhat(PROJECT, ["compile"]);
  assert.equal(status, 0, output);
}

/** The same history on two nodes. What the suites add to them comes after it. */
export class Stage {
  anvil!: History;
  hardhat!: History;
  private readonly nodes: RunningNode[] = [];
  private scratch?: string;

  async open() {
    await compile();
    [this.anvil, this.hardhat] = await Promise.all([
      this.startAnvil().then(writeHistory),
      startHardhatNode(PROJECT).then(async (node) => writeHistory(await this.adopt(node))),
    ]);
  }

  async startAnvil(...args: string[]) {
    return this.adopt(await startAnvil(["--order", "fifo", ...args]));
  }

  folder() {
    this.scratch ??= fs.mkdtempSync(path.join(os.tmpdir(), "backtest-test-"));
    return fs.mkdtempSync(path.join(this.scratch, "case-"));
  }

  async close() {
    await Promise.all(this.nodes.map((node) => node.stop()));
    if (this.scratch) fs.rmSync(this.scratch, { recursive: true });
  }

  private adopt(node: RunningNode) {
    this.nodes.push(node);
    return Chain.at(node.url);
  }
}
