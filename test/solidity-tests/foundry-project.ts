import fs from "node:fs";
import path from "node:path";

import { fixture, hardhat, ROOT, run } from "../support/hardhat";
import { foundry } from "../support/nodes";

const TOOLBOX = path.join(ROOT, "node_modules", "@layerzerolabs", "toolbox-foundry");
export const FORGE_STD = path.join(TOOLBOX, "lib", "forge-std");

/** Shaped like Phylax's: it has only `cl.assertion`, and a Vm.sol of its own by relative path. */
const VENDORED_TEST = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;
import {Vm} from "../lib/forge-std/src/Vm.sol";
interface VmEx is Vm { function assertion(address, bytes calldata, bytes4) external; }
contract CredibleTest { VmEx public constant cl = VmEx(0x7109709ECfa91a80626fF3989D68f67F5b1DD12D); }
`;

/** forge runs its compiler as a program, and npm's solc is a library. */
export const SOLC_PROGRAM = `#!${process.execPath}
const fs = require("node:fs");
if (process.argv.includes("--version")) {
  console.log("Version: " + require("solc/package.json").version + "+commit.00000000.Linux.g++");
} else {
  process.stdout.write(require("solc").compile(fs.readFileSync(0, "utf8")));
}
`;

/** Copies the fixture beside itself, and fills its lib/ as git's submodules would. */
export function assembleProject(name: string): string {
  const root = fixture(`.foundry-layout-${name}`);
  const copy = (from: string, to: string) =>
    fs.cpSync(from, path.join(root, to), { recursive: true });
  fs.rmSync(root, { recursive: true, force: true });
  copy(fixture("foundry-layout"), ".");
  copy(FORGE_STD, "lib/forge-std/src");
  copy(path.join(FORGE_STD, "Vm.sol"), "lib/credible-std/lib/forge-std/src/Vm.sol");
  copy(path.join(ROOT, "contracts", "credible-std"), "lib/credible-std/src");
  const vendored = path.join(root, "lib", "credible-std", "src");
  fs.writeFileSync(path.join(vendored, "CredibleTest.sol"), VENDORED_TEST);
  fs.writeFileSync(path.join(vendored, "CredibleTestWithBacktesting.sol"), "Phylax's needs ffi.");
  fs.writeFileSync(path.join(root, "solc"), SOLC_PROGRAM, { mode: 0o755 });
  return root;
}

/** Runs the real `forge test`, and gives its results under `Contract.test(types)`. */
export async function forgeTest(
  root: string,
  args: string[],
  env: object,
): Promise<Record<string, any>> {
  const flags = ["--root", root, "--offline", "--use", path.join(root, "solc"), "--json", "-vv"];
  const { stdout, output } = await run(foundry("forge"), ["test", ...flags, ...args], root, {
    HOME: root,
    ...env,
  });
  if (!stdout.startsWith("{")) throw new Error(output);
  return Object.fromEntries(
    Object.entries<any>(JSON.parse(stdout)).flatMap(([suite, { test_results }]) =>
      Object.entries(test_results).map(([name, result]) => [
        `${suite.split(":")[1]}.${name}`,
        result,
      ]),
    ),
  );
}

/** Runs `hardhat credible test`, and gives its JSON report, and the results as `forgeTest` does. */
export async function credibleTest(root: string, args: string[], env: object = {}) {
  const file = path.join(root, "report.json");
  fs.rmSync(file, { force: true });
  const finished = await hardhat(root, ["credible", "test", "--json", file, ...args], env);
  if (!fs.existsSync(file)) throw new Error(finished.output);
  const report = JSON.parse(fs.readFileSync(file, "utf8"));
  const results: Record<string, any> = Object.fromEntries(
    report.suites.flatMap(({ contract, tests }) =>
      tests.map((test) => [`${contract}.${test.name}`, test]),
    ),
  );
  return { ...finished, report, results };
}
