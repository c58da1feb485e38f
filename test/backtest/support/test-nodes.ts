import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { hardhat } from "../../support/hardhat";
import { type RunningNode, startAnvil, startHardhatNode } from "../../support/nodes";
import { Chain, PROJECT } from "./chain";
import { type History, writeHistory } from "./history";

export async function compile() {
  const { status, output } = await hardhat(PROJECT, ["compile"]);
  assert.equal(status, 0, output);
}

/** The same history on two nodes. What the suites add to them comes after it. */
export class TestNodes {
  anvil!: History;
  hardhat!: History;
  private readonly running: RunningNode[] = [];
  private scratch?: string;

  async open() {
    await compile();
    [this.anvil, this.hardhat] = await Promise.all([
      this.startAnvil().then(writeHistory),
      startHardhatNode(PROJECT).then(async (node) => writeHistory(await this.track(node))),
    ]);
  }

  async startAnvil(...args: string[]) {
    return this.track(await startAnvil(["--order", "fifo", ...args]));
  }

  folder() {
    this.scratch ??= fs.mkdtempSync(path.join(os.tmpdir(), "backtest-test-"));
    return fs.mkdtempSync(path.join(this.scratch, "case-"));
  }

  async close() {
    await Promise.all(this.running.map((node) => node.stop()));
    if (this.scratch) fs.rmSync(this.scratch, { recursive: true });
  }

  private track(node: RunningNode) {
    this.running.push(node);
    return Chain.at(node.url);
  }
}
