import { AsyncLocalStorage } from "node:async_hooks";
import { spawn } from "node:child_process";
import path from "node:path";

export const ROOT = path.join(__dirname, "..", "..");
export const HARDHAT = require.resolve("hardhat/internal/cli/bootstrap.js");

export interface Finished {
  status: number | null;
  stdout: string;
  stderr: string;
  /** Both streams, in the order in which they were written. */
  output: string;
}

/** Variables for every command that is run inside it. */
export const childEnvironment = new AsyncLocalStorage<object>();

export function fixture(name: string): string {
  return path.join(ROOT, "fixture-projects", name);
}

export function run(command: string, args: string[], cwd: string, env = {}): Promise<Finished> {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, NO_COLOR: "1", ...childEnvironment.getStore(), ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const finished: Finished = { status: null, stdout: "", stderr: "", output: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      finished[stream] += text;
      finished.output += text;
    });
  }
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve({ ...finished, status }));
  });
}

/** Runs `npx hardhat ...args` in a project. */
export function hardhat(cwd: string, args: string[], env = {}): Promise<Finished> {
  return run(process.execPath, [HARDHAT, ...args], cwd, env);
}

/** Runs `npx hardhat test`, and fails with its output unless tests ran and all passed. */
export async function passesItsTests(cwd: string, args: string[] = [], env = {}) {
  const finished = await hardhat(cwd, ["test", ...args], env);
  const count = /([1-9]\d*) passing/.exec(finished.stdout)?.[1];
  if (finished.status !== 0 || count === undefined) throw new Error(finished.output);
  return finished;
}
