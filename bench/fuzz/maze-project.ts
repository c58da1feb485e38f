// One project in which both this fuzzer and forge search the same mazes.
import fs from "node:fs";
import path from "node:path";

import { forgeTest, SOLC_PROGRAM } from "../../test/solidity-tests/foundry-project";
import { fixture, hardhat } from "../../test/support/hardhat";
import { compile } from "../compile";
import { generateMaze } from "./maze-generator";

export const SECONDS = Number(process.env.FUZZ_SECONDS ?? 30);
export const SEEDS = Array.from({ length: Number(process.env.FUZZ_SEEDS ?? 5) }, (_, at) => at + 1);

export interface Search {
  bugs: number;
  callsPerSecond: number;
}

const root = fixture(".fuzz-mazes");
const HEAD = "// SPDX-License-Identifier: MIT\npragma solidity ^0.8.24;\n";

const ASSERTION = `${HEAD}
import {Assertion} from "credible-std/Assertion.sol";
interface Maze { function found() external view returns (uint256); }
contract NoBug is Assertion {
    error Bug(uint256 id);
    function triggers() external view override { registerStorageChangeTrigger(this.holds.selector, 0); }
    function holds() external view { revert Bug(Maze(ph.getAssertionAdopter()).found()); }
}
`;

/** forge stops at a broken invariant, so its maze notes each bug in a file and the invariant holds. */
const forgeSuite = (seed: number) => `
contract Noting${seed} is Maze${seed} {
    function report(uint256 bug) internal override { VM.writeLine("bugs.txt", VM.toString(bug)); }
}
contract Maze${seed}Test {
    function setUp() external { VM.allowCheatcodes(address(new Noting${seed}())); }
    function invariant_holds() external pure {}
}
`;

const FORGE_HEAD = `${HEAD}
import "../contracts/Mazes.sol";
interface Vm {
    function writeLine(string calldata, string calldata) external;
    function toString(uint256) external pure returns (string memory);
    function allowCheatcodes(address) external;
}
Vm constant VM = Vm(0x7109709ECfa91a80626fF3989D68f67F5b1DD12D);
`;

const FOUNDRY_CONFIG = `[profile.default]
src = "forge"
test = "forge"
out = "forge-out"
cache_path = "forge-cache"
evm_version = "cancun"
optimizer = true
fs_permissions = [{ access = "read-write", path = "./bugs.txt" }]

[invariant]
runs = 1000000000
timeout = ${SECONDS}
`;

const setup = (seed: number) => `module.exports = async ({ ethers, credible }) => {
  await credible.register({ adopter: await ethers.deployContract("Maze${seed}"), assertion: "NoBug" });
};`;

/** Writes and compiles one maze for each seed. Gives how many bugs they have in all. */
export async function buildMazes(): Promise<number> {
  const mazes = SEEDS.map((seed) => generateMaze(`Maze${seed}`, seed));
  const files = {
    "hardhat.config.js": fs.readFileSync(fixture("fuzz/hardhat.config.js"), "utf8"),
    "contracts/Mazes.sol": HEAD + mazes.map(({ source }) => source).join(""),
    "contracts/NoBug.sol": ASSERTION,
    "forge/Mazes.t.sol": FORGE_HEAD + SEEDS.map(forgeSuite).join(""),
    "foundry.toml": FOUNDRY_CONFIG,
    solc: SOLC_PROGRAM,
    ...Object.fromEntries(SEEDS.map((seed) => [`maze${seed}.js`, setup(seed)])),
  };
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text, { mode: 0o755 });
  }
  await compile(root);
  return mazes.reduce((sum, { bugs }) => sum + bugs, 0);
}

export async function searchWithCredible(seed: number, workers = 1): Promise<Search> {
  const options = `--seed ${seed} --time ${SECONDS} --workers ${workers} --keep-going`;
  const { stdout, output } = await hardhat(
    root,
    `credible fuzz maze${seed}.js ${options}`.split(" "),
  );
  const [, transactions, seconds] = /\(([\d,]+) transactions, ([\d.]+) s\)/.exec(stdout) ?? [];
  if (seconds === undefined) throw new Error(output);
  return {
    bugs: new Set(stdout.match(/Bug\((id: )?\d+\)/g)?.map((bug) => bug.replace(/\D/g, ""))).size,
    callsPerSecond: Number(transactions.replaceAll(",", "")) / Number(seconds),
  };
}

export async function searchWithForge(seed: number): Promise<Search> {
  const file = path.join(root, "bugs.txt");
  fs.writeFileSync(file, "");
  const args = [
    "--match-contract",
    `^Maze${seed}Test$`,
    "--threads",
    "1",
    "--fuzz-seed",
    `${seed}`,
  ];
  const [result] = Object.values(await forgeTest(root, args, {}));
  if (result.status !== "Success") throw new Error(`forge failed: ${result.reason}`);
  return {
    bugs: new Set(fs.readFileSync(file, "utf8").match(/\d+/g)).size,
    callsPerSecond: result.kind.Invariant.calls / SECONDS,
  };
}
