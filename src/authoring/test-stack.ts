import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

import type { TaskContext } from "../project/context";
import { readTextFile } from "../project/text-file";

const CLIENTS = ["ethers", "viem"] as const;

export type Client = (typeof CLIENTS)[number];

/** What a project writes its tests with. */
export interface TestStack {
  readonly hardhat: 2 | 3;
  readonly runner: "mocha" | "node:test";
  readonly client?: Client;
  readonly extension: "ts" | "js" | "cjs";
  /** What it lacks to run a test, each with its remedy. */
  readonly missing: readonly string[];
}

/** Only Hardhat 3 lists its plugins. */
interface Runtime {
  readonly config: { readonly plugins?: readonly { readonly id: string }[] };
}

function hasChai(root: string): boolean {
  try {
    createRequire(path.join(root, "package.json")).resolve("chai");
    return true;
  } catch {
    return false;
  }
}

async function onHardhat2(hre: object, root: string, extension: "ts" | "js"): Promise<TestStack> {
  const client = CLIENTS.find((name) => name in hre);
  const manifest = await readTextFile(path.join(root, "package.json")).catch(() => "");
  const missing = [];
  if (!hasChai(root)) missing.push('The test needs chai: run "npm install --save-dev chai@4".');
  if (client === undefined) {
    missing.push(
      "The test needs ethers: install @nomicfoundation/hardhat-toolbox@6, and import it in the Hardhat config.",
    );
  }
  const isModule = /"type"\s*:\s*"module"/.test(manifest);
  return { hardhat: 2, runner: "mocha", client, extension: isModule ? "cjs" : extension, missing };
}

function onHardhat3(plugins: readonly string[], root: string, extension: "ts" | "js"): TestStack {
  const has = (name: string): boolean => plugins.includes(`hardhat-${name}`);
  const client = CLIENTS.find(has);
  const runner = has("node-test-runner") && !has("mocha") ? "node:test" : "mocha";
  const missing = [];
  if (client === undefined || !(has("mocha") || has("node-test-runner"))) {
    missing.push(
      "The test needs a client and a test runner: install @nomicfoundation/hardhat-toolbox-mocha-ethers, and add it to the config's plugins.",
    );
  } else if (runner === "mocha" && !hasChai(root)) {
    missing.push('The test needs chai: run "npm install --save-dev chai".');
  }
  return { hardhat: 3, runner, client, extension, missing };
}

export async function testStackOf({ hre, project: { root } }: TaskContext): Promise<TestStack> {
  const extension = existsSync(path.join(root, "hardhat.config.ts")) ? "ts" : "js";
  const plugins = (hre as Runtime).config.plugins?.map(({ id }) => id);
  return plugins
    ? onHardhat3(plugins, root, extension)
    : onHardhat2(hre as object, root, extension);
}
