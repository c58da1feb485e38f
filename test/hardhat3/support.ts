import fs from "node:fs";
import path from "node:path";

import { fixture, run } from "../support/hardhat";

export { configured } from "../enforcer/support";

export const node22 = require("../../scripts/node22");
export const CLI = path.join(node22.FIXTURES, "node_modules", "hardhat", "dist", "src", "cli.js");

/** Runs `npx hardhat ...args` in a Hardhat 3 project. */
export function hardhat3(cwd: string, args: string[], env = {}) {
  return run(node22.executable, [CLI, ...args], cwd, env);
}

/** Fails with the command's output unless it succeeds. */
export async function succeeds(cwd: string, args: string[], env = {}) {
  const finished = await hardhat3(cwd, args, env);
  if (finished.status !== 0) throw new Error(finished.output);
  return finished;
}

/** Runs `npx hardhat test`, and fails with its output unless tests ran and all passed. */
export async function passes(cwd: string, args: string[], env = {}) {
  const finished = await succeeds(cwd, ["test", ...args], env);
  if (!/[1-9]\d* passing/.test(finished.stdout)) throw new Error(finished.output);
  return finished;
}

export function projectPath(name: string): string {
  return path.join(node22.FIXTURES, `.project-${name}`);
}

/** Lays out a Hardhat 3 project. `parts` are paths in fixture-projects, such as "fuzz/setups". */
export function layOut(name: string, parts: string[]): string {
  const root = projectPath(name);
  fs.rmSync(root, { recursive: true, force: true });
  fs.cpSync(fixture("hardhat3/project"), root, { recursive: true });
  for (const part of parts)
    fs.cpSync(fixture(part), path.join(root, ...part.split("/").slice(1)), { recursive: true });
  return root;
}

/** A project for the surrounding suite alone, since files run in parallel. */
export function useProject(name: string, parts: string[]): string {
  const root = projectPath(name);
  before(() => void layOut(name, parts));
  after(() => fs.rmSync(root, { recursive: true, force: true }));
  return root;
}
