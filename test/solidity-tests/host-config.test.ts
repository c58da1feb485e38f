import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";

import { foundryCompilers } from "../../src/solidity-tests/build/foundry-compilers";
import { hardhat3, projectPath } from "../hardhat3/support";
import { fixture, hardhat, run } from "../support/hardhat";
import { foundry } from "../support/nodes";
import { SOLC_PROGRAM } from "./foundry-project";

const FILES = {
  "foundry.toml": `[profile.default]
src = "contracts"
solc_version = "0.8.39"
cbor_metadata = false
bytecode_hash = "none"

[profile.ci]
via-ir = true
optimizer_runs = 5
evm_version = "paris"
revert_strings = "strip"
`,
  "contracts/Sum.sol": `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;
contract Sum {
  function add(uint256 a) external pure returns (uint256) { require(a > 1, "small"); return a + 2 ** 200; }
}`,
  "vendor/deep/Seven.sol": "pragma solidity ^0.8.13; uint256 constant SEVEN = 7;",
  "assertions/test/A.t.sol": `pragma solidity ^0.8.13; import "numbers/Seven.sol";
contract A { function testSeven() public pure { require(SEVEN == 7); } }`,
};

const HARDHAT_2 = {
  name: "Hardhat 2 with hardhat-foundry",
  root: fixture(".foundry-config"),
  cli: hardhat,
  files: {
    "hardhat.config.js": `require("@nomicfoundation/hardhat-foundry");
require("hardhat-credible");
require("../npm-solc");
module.exports = { solidity: "0.8.13", credible: { compilerSettings: "foundry" } };`,
  },
};

const HARDHAT_3 = {
  name: "Hardhat 3 with a plugin that remaps",
  root: projectPath("foundry-config"),
  cli: hardhat3,
  files: {
    "package.json": '{ "name": "project", "type": "module" }',
    "hardhat.config.js": `import { fileURLToPath } from "node:url";
import credible from "hardhat-credible/hardhat3";
const solidity = async () => ({
  readNpmPackageRemappings: async (context, name, version, root, next) => [
    ...(await next(context, name, version, root)),
    { remappings: [process.env.FOUNDRY_REMAPPINGS], source: root + "/foundry.toml" },
  ],
});
export default {
  plugins: [{ id: "remaps", hookHandlers: { solidity: async () => ({ default: solidity }) } }, credible],
  solidity: { version: "0.8.39", path: fileURLToPath(import.meta.resolve("solc/soljson.js")) },
  credible: { compilerSettings: "foundry" },
};`,
  },
};

function write(root: string, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text, { mode: name === "solc.cjs" ? 0o755 : 0o644 });
  }
}

for (const { name, root, cli, files } of [HARDHAT_2, HARDHAT_3]) {
  describe(`A Foundry project on ${name}`, () => {
    // No file that we read has this remapping. Only the other plugin knows it.
    const env = {
      FOUNDRY_REMAPPINGS: "numbers/=vendor/deep/",
      FOUNDRY_PROFILE: "ci",
      HOME: root,
      PATH: path.dirname(foundry("forge")) + path.delimiter + process.env.PATH,
    };
    const read = (file: string) => JSON.parse(fs.readFileSync(path.join(root, file), "utf8"));

    before(() => write(root, { ...FILES, ...files, "solc.cjs": SOLC_PROGRAM }));
    after(() => fs.rmSync(root, { recursive: true, force: true }));

    it("runs tests with the plugin's remappings, and takes --junit and -vvvv", async () => {
      const args = ["credible", "test", "-vvvv", "--junit"];
      const { status, stdout, stderr, output } = await cli(root, args, env);
      assert.equal(status, 0, output);
      assert.match(stdout, /^<\?xml[^]*testSeven[^]*<\/testsuites>\n$/);
      assert.match(stderr, /Trace:/);
      assert.doesNotMatch(stderr, /foundry.toml comes to/);
    });

    it("compiles to the bytecode that forge does", async () => {
      const flags = [
        "--root",
        root,
        "--out",
        "out",
        "--offline",
        "--use",
        path.join(root, "solc.cjs"),
      ];
      for (const { status, output } of [
        await cli(root, ["compile"], env),
        await run(foundry("forge"), ["build", ...flags], root, env),
      ]) {
        assert.equal(status, 0, output);
      }
      assert.equal(
        read("artifacts/contracts/Sum.sol/Sum.json").bytecode,
        read("out/Sum.sol/Sum.json").bytecode.object,
      );
    });
  });
}

describe("The compilers of foundry.toml", () => {
  const root = fixture(".foundry-compilers");
  const optimized = { optimizer: { enabled: true }, viaIR: true, outputSelection: {} };
  const given = ["0.8.20", "0.8.39"].map((version) => ({
    version,
    path: "own",
    settings: optimized,
  }));
  const compilersFor = (profile: string) => {
    write(root, { "foundry.toml": `[profile.default]\n${profile}` });
    return foundryCompilers(root, given);
  };
  afterEach(() => fs.rmSync(root, { recursive: true, force: true }));

  it("have forge's defaults where it is silent, and an EVM version that each one knows", () => {
    const common = { optimizer: { enabled: false, runs: 200 }, outputSelection: {} };
    assert.deepEqual(
      compilersFor("").map(({ settings }) => settings),
      ["shanghai", "osaka"].map((evmVersion) => ({ ...common, evmVersion })),
    );
  });

  it("are the pinned one alone, which keeps no other version's path", () => {
    const pinned = (solc: string) =>
      compilersFor(`solc = "${solc}"`).map(({ version, path }) => [version, path]);
    assert.deepEqual(pinned("0.8.39"), [["0.8.39", "own"]]);
    assert.deepEqual(pinned("0.8.29"), [["0.8.29", undefined]]);
  });

  it("are refused with the remedy when the file is missing or Hardhat cannot follow it", () => {
    assert.throws(() => foundryCompilers(root, given), /has no foundry.toml. Add one/);
    assert.throws(() => compilersFor('solc = "./bin/solc"'), /Hardhat needs a version/);
    assert.throws(() => compilersFor('evm_version = "next"'), /Use one of: osaka/);
  });
});
