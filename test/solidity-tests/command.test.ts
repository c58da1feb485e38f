import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { CredibleError } from "../../src/errors";
import { resolveConfig } from "../../src/api/config";
import { foundryRemappings } from "../../src/solidity-tests/build/host-build";
import { testAlongside, testCommand } from "../../src/solidity-tests/command";
import { CHEATCODE_TABLE } from "../../src/solidity-tests/cheatcodes/table";
import { ROOT } from "../support/hardhat";

const PRAGMA = "pragma solidity ^0.8.13;";
const VM = `interface Vm { function assume(bool) external; function skip(bool) external; }
Vm constant vm = Vm(0x7109709ECfa91a80626fF3989D68f67F5b1DD12D);`;

/** These projects do without forge-std and Hardhat, so that they compile at once. */
describe("The command for Solidity tests", () => {
  let root: string;
  let compiled: string[][];
  let printed: string;

  beforeEach(() => {
    root = fs.mkdtempSync(path.join(os.tmpdir(), "credible-tests-"));
    compiled = [];
  });
  afterEach(() => {
    delete process.env.FOUNDRY_PROFILE;
    fs.rmSync(root, { recursive: true });
  });

  function write(files: Record<string, string | Buffer>) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
      fs.writeFileSync(path.join(root, name), content);
    }
  }

  function writeTest(body: string, head = "") {
    write({ "assertions/test/A.t.sol": `${PRAGMA}\n${head}\ncontract A { ${body} }` });
  }

  async function run(args = {}, settings = {}, command: any = testCommand) {
    const compiler = {
      version: "0.8.39",
      settings,
      async run(input) {
        compiled.push(Object.keys(input.settings.outputSelection).sort());
        return JSON.parse(require("solc").compile(JSON.stringify(input)));
      },
    };
    const project = {
      root,
      cacheDir: path.join(root, "cache"),
      compilersFor: () => [compiler],
      pluginRemappings: async () => [],
    };
    const { log, warn } = console;
    printed = "";
    console.log = console.warn = (line) => (printed += `${line}\n`);
    try {
      return await command(
        { seed: "1", ...args },
        { project, config: resolveConfig(undefined) },
        {},
      );
    } finally {
      Object.assign(console, { log, warn });
    }
  }

  const refuses = (message: RegExp, args = {}) =>
    assert.rejects(run(args), (error: Error) => {
      assert.match(error.message, message);
      return error instanceof CredibleError;
    });

  describe("imports", () => {
    const library = `${PRAGMA} struct Shared { uint256 value; }`;

    /** One struct under several aliases is assignable only if every path leads to one source. */
    async function reachesOneFile(...spellings: string[]) {
      const imports = spellings.map((file, at) => `import {Shared as S${at}} from '${file}';`);
      const uses = spellings.map((_, at) => `S${at} memory s${at} = S0(1);`);
      writeTest(`function test() public pure { ${uses.join(" ")} }`, imports.join("\n"));
      assert.equal(await run(), 0);
    }

    it("reach one file of lib/ by all four of the usual spellings", async () => {
      write({
        "lib/openzeppelin-contracts/contracts/Shared.sol": library,
        "lib/openzeppelin-contracts/remappings.txt": "@openzeppelin/contracts/=contracts/",
      });
      await reachesOneFile(
        "openzeppelin-contracts/contracts/Shared.sol",
        "openzeppelin-contracts/Shared.sol",
        "@openzeppelin/contracts/Shared.sol",
        "lib/openzeppelin-contracts/contracts/Shared.sol",
        "../../lib/openzeppelin-contracts/contracts/Shared.sol",
      );
    });

    it("find a library of a library, and one that npm installed from its repository", async () => {
      write({
        "lib/outer/lib/inner/src/Inner.sol": 'import "repository/Shared.sol";',
        "node_modules/repository/src/Shared.sol": library,
      });
      await reachesOneFile("inner/Inner.sol", "repository/src/Shared.sol");
    });

    it("follow the longest context, then the longest prefix, of both files", async () => {
      write({
        "right/Shared.sol": library,
        "lib/a/src/b/Shared.sol": "wrong",
        "remappings.txt": "a/=wrong/\na/b=right\nc/=wrong/\nother/:a/b/Shared.sol=wrong.sol",
        "foundry.toml": '[profile.default]\nremappings = ["assertions/:c/=right/"]',
      });
      await reachesOneFile("a/b/Shared.sol", "c/Shared.sol");
    });

    it("follow a remappings.txt as Windows saves it", async () => {
      const text = "\ufeff# mine\r\n\r\n a/ = .\\right\\ \r\n";
      write({ "right/Shared.sol": library, "remappings.txt": Buffer.from(text, "utf16le") });
      await reachesOneFile("a/Shared.sol");
    });

    it("are not looked for in comments and strings", async () => {
      writeTest(
        `string reimport = "import 'a.sol';"; function test() public {}`,
        '// import "b.sol";\n/* import "c.sol"; */',
      );
      assert.equal(await run(), 0);
    });

    it("take credible-std from the package when the project has none, and ask for forge-std", async () => {
      writeTest("", 'import "credible-std/CredibleTest.sol";');
      await refuses(
        /contracts\/credible-std\/CredibleTest.sol imports "forge-std\/Vm.sol".*npm install --save-dev github:foundry-rs\/forge-std/,
      );
    });

    it("name the place where a remapping led", async () => {
      write({ "remappings.txt": "a/=lib/a/src/" });
      writeTest("", 'import "a/B.sol";');
      await refuses(/A.t.sol imports "a\/B.sol", which was not found at lib\/a\/src\/B.sol/);
    });
  });

  it("gives Hardhat's own build no remapping that would divert an import that works", async () => {
    write({
      "node_modules/both/A.sol": "",
      "node_modules/nested/src/A.sol": "",
      "lib/both/src/A.sol": "",
      "lib/only/A.sol": "",
      "remappings.txt":
        "both/=lib/both/src/\nnested/=node_modules/nested/src/\ntest/:a/=b/\nout/=../out/",
    });
    const remappings = await foundryRemappings(root);
    assert.deepEqual(remappings, { "nested/": "node_modules/nested/src/", "only/": "lib/only/" });
  });

  describe("compiling", () => {
    it("redoes only what a change reaches, or a damaged cache lacks", async () => {
      const value = (number: number) => ({
        "src/Value.sol": `uint256 constant VALUE = ${number};`,
      });
      write({ ...value(1), "assertions/test/B.t.sol": "contract B { function test() public {} }" });
      writeTest("function test() public pure { require(VALUE == 1); }", 'import "src/Value.sol";');
      const statuses = [await run(), await run()];
      write(value(2));
      statuses.push(await run());
      const cache = path.join(root, "cache", "credible-tests");
      for (const entry of fs.readdirSync(cache)) fs.truncateSync(path.join(cache, entry), 10);
      statuses.push(await run());
      const everything = ["assertions/test/A.t.sol", "assertions/test/B.t.sol", "src/Value.sol"];
      assert.deepEqual(statuses, [0, 0, 1, 1]);
      assert.deepEqual(compiled, [everything, [everything[0], everything[2]], everything]);
    });

    it("starts over for other settings, and warns where foundry.toml has others still", async () => {
      write({ "foundry.toml": "[profile.default]\nviaIR = true" });
      writeTest("function test() public {}");
      await run();
      assert.match(printed, /foundry.toml comes to via_ir = true.*Set viaIR/);
      await run({}, { evmVersion: "paris" });
      assert.equal(compiled.length, 2);
    });

    it("compares with forge's defaults where foundry.toml is silent, and not at all without it", async () => {
      const optimized = { optimizer: { enabled: true } };
      writeTest("function test() public {}");
      await run({}, optimized);
      assert.doesNotMatch(printed, /warning/);
      write({ "foundry.toml": "[profile.default]" });
      await run({}, optimized);
      assert.match(printed, /comes to optimizer = false/);
      write({ "foundry.toml": "[profile.default]\noptimizer-runs = 300" });
      await run();
      assert.match(printed, /comes to optimizer = true/);
    });

    it("shows solc's error with its line", async () => {
      writeTest("function test() public { missing(); }");
      await refuses(/Undeclared identifier[^]*assertions\/test\/A.t.sol:3:/);
    });

    it("names the file that no compiler fits", async () => {
      write({ "src/Old.sol": "pragma solidity >=0.6.0<0.8.0;" });
      writeTest("", 'import "src/Old.sol";');
      await refuses(/src\/Old.sol asks for >=0.6.0 <0.8.0, not 0.8.39/);
    });
  });

  describe("running", () => {
    it("takes a test contract above both size limits", async () => {
      writeTest(`function test() public pure { require(bytes("${"a".repeat(60_000)}").length > 0); }
        function testSize() public view { require(address(this).code.length > 49152); }`);
      assert.equal(await run(), 0);
      assert.match(printed, /2 passed/);
    });

    it("links a library that needs another", async () => {
      const libraries = `library One { function get() external pure returns (uint256) { return 1; } }
        library Two { function get() external pure returns (uint256) { return One.get() + 1; } }`;
      writeTest("function test() public pure { require(Two.get() == 2); }", libraries);
      assert.equal(await run(), 0);
    });

    it("fuzzes structs and arrays, and finds a value that setUp stored", async () => {
      writeTest(`struct Pair { bool flag; bytes3[2] words; } uint256 magic;
        function setUp() public { magic = 918273645546372819; }
        function test(Pair[] memory, uint256 guess) public view { require(guess != magic); }`);
      assert.equal(await run({ fuzzRuns: "2000" }), 1);
      assert.match(printed, /Counterexample: \(\[], 918273645546372819\)/);
    });

    it("draws the same cases for the same seed, and others for another", async () => {
      writeTest(
        "event log_uint(uint256); function test(bytes memory b) public { emit log_uint(uint256(keccak256(b))); }",
      );
      const lastCase = async (seed: string) => {
        await run({ seed, fuzzRuns: "5" });
        return /Logs:\s+(\d+)/.exec(printed)![1];
      };
      const first = await lastCase("7");
      assert.equal(await lastCase("7"), first);
      assert.notEqual(await lastCase("8"), first);
    });

    it("fails what forge would run and it cannot", async () => {
      const prepared = `contract B { function test() public {}
        function beforeTestSetup(bytes4) public returns (bytes[] memory) {} }`;
      writeTest(
        "function tableSums(uint256) public {} function test(function() external) public {}",
        prepared,
      );
      assert.equal(await run(), 1);
      assert.match(printed, /Table tests are not supported.*] tableSums\(uint256\)/);
      assert.match(printed, /function type cannot be fuzzed.*] test\(function\)/);
      assert.match(printed, /`beforeTestSetup` is not supported[^]*0 passed, 3 failed/);
    });

    it("finds a test by the signature that it prints", async () => {
      writeTest(
        "struct S { bool a; uint8 b; } function test(S[] memory) public {} function test() public {}",
      );
      await run({ matchTest: String.raw`test\(\(bool,uint8\)\[]\)`, fuzzRuns: "1" });
      assert.match(printed, /\[PASS] test\(\(bool,uint8\)\[]\)[^]*1 passed/);
    });

    it("takes a profile in any letter case, and warns of one that is missing", async () => {
      write({
        "foundry.toml": '[profile.CI]\ntest = "test"',
        "test/B.t.sol": "contract B { function test() public { revert(); } }",
      });
      writeTest("function test() public {}");
      process.env.FOUNDRY_PROFILE = "ci";
      assert.equal(await run(), 1);
      process.env.FOUNDRY_PROFILE = "cj";
      assert.equal(await run(), 0);
      assert.match(printed, /foundry.toml has no profile "cj"/);
    });

    it("warns of a key that would change the tests' block under forge", async () => {
      write({ "foundry.toml": "[profile.default]\nblock_timestamp = 5\nout = 'out'" });
      writeTest("function test() public {}");
      await run();
      assert.deepEqual(printed.match(/sets \w+, which is ignored/g), [
        "sets block_timestamp, which is ignored",
      ]);
    });

    it("counts only the cases that vm.assume accepts, and can skip a fuzz test", async () => {
      writeTest(
        `function testEven(uint8 n) public { vm.assume(n % 2 == 0); }
        function testSkipped(uint8) public { vm.skip(true); }`,
        VM,
      );
      assert.equal(await run({ fuzzRuns: "10" }), 0);
      assert.match(printed, /\[PASS] testEven\(uint8\) \(runs: 10\)\n\[SKIP] testSkipped/);
    });

    it("falls back on the test folder of foundry.toml only when assertions/test is empty", async () => {
      write({
        "foundry.toml": '[profile.default]\ntest = "test"',
        "test/B.t.sol": "contract B { function test() public { revert(); } }",
      });
      assert.equal(await run(), 1);
      writeTest("function test() public {}");
      assert.equal(await run(), 0);
    });

    it("stops at the first failure with --bail, and traces successes with --traces", async () => {
      writeTest(
        "function testA() public {} function testB() public { revert(); } function testC() public {}",
      );
      assert.equal(await run({ bail: true, traces: true }), 1);
      assert.match(printed, /A\.testA\(\)[^]*1 passed, 1 failed/);
    });

    it("chooses tests by path, contract and name, as forge does", async () => {
      const contract = (name: string) =>
        `contract ${name} { function testOne() public {} function testTwo() public {} }`;
      write({
        "assertions/test/A.t.sol": contract("A"),
        "assertions/test/deep/B.t.sol": contract("B") + contract("C"),
      });
      const chosen = async (args: object) => {
        await run({ ...args, json: path.join(root, "report.json") });
        const { suites } = JSON.parse(fs.readFileSync(path.join(root, "report.json"), "utf8"));
        return suites.map(({ contract, tests }) => contract + tests.length).join();
      };
      assert.equal(await chosen({ matchPath: "assertions/test/A.t.sol" }), "A2");
      assert.deepEqual(compiled, [["assertions/test/A.t.sol"]]);
      assert.equal(await chosen({ matchPath: "./assertions/*/B.t.sol" }), "B2,C2");
      assert.equal(await chosen({ mp: path.join(root, "**/{A,Z}.t.sol") }), "A2");
      assert.equal(await chosen({ noMatchPath: "*deep*" }), "A2");
      assert.equal(await chosen({ noMatchContract: "^B$", noMatchTest: "Two" }), "A1,C1");
      await refuses(/No test file matches.*--match-path.*assertions\/test\/A.t.sol/, { mp: "A" });
      await refuses(/No test matches. Check --no-match-test\./, { nmt: "test" });
      await refuses(/--mt is short for --match-test/, { mt: "a", matchTest: "b" });
      await refuses(/--match-path takes a glob/, { matchPath: "[a" });
      await refuses(/Only one report can be printed/, { json: true, junit: true });
    });

    it("traces the tests that pass from -vvvv on", async () => {
      writeTest("function test() public {}");
      const traced = [];
      for (const flag of ["-v", "-vv", "-vvv", "-vvvv", "-vvvvv"]) {
        await run({ files: [flag] });
        traced.push(printed.includes("Trace:"));
      }
      assert.deepEqual(traced, [false, false, false, true, true]);
    });

    it("runs on the EVM version of foundry.toml", async () => {
      writeTest("function test() public { assembly { tstore(0, 1) } }");
      assert.equal(await run(), 0);
      write({ "foundry.toml": '[profile.default]\nevm_version = "Shanghai"' });
      assert.equal(await run(), 1);
    });
  });

  describe("as a part of hardhat test", () => {
    const alongside = (request: object) => run(request, {}, testAlongside);

    it("reads --grep as mocha does", async () => {
      writeTest(
        "function testVaultA() public { revert(); } function testVaultB() public { revert(); } function testOther() public { revert(); }",
      );
      assert.equal(await alongside({ grep: "/vault/gi" }), 2);
    });

    it("is not silent when the files that were named have no test to run", async () => {
      writeTest("function check() public {}");
      const files = [path.join(root, "assertions/test/A.t.sol")];
      assert.equal(await alongside({}), 0);
      await assert.rejects(alongside({ files }), /The files have no tests/);
      assert.equal(await alongside({ files, grep: "other" }), 0);
      assert.match(printed, /Solidity tests: 0 passed/);
    });
  });

  describe("bad input", () => {
    it("is an error when there is nothing to run", async () => {
      await refuses(/no Solidity tests. Put them in assertions\/test/);
      writeTest("function check() public {}");
      await refuses(/no tests: public functions/);
      await refuses(/No test matches/, { matchTest: "other" });
      await refuses(/There is no missing.t.sol/, { files: ["missing.t.sol"] });
    });

    it("names the flag, or the file and line", async () => {
      writeTest("function test() public {}");
      await refuses(/--match-contract takes a regular expression/, { matchContract: "(" });
      await refuses(/--fuzz-runs takes a whole number/, { fuzzRuns: "0" });
      write({ "remappings.txt": "a/=b/\nnonsense" });
      await refuses(/remappings.txt:2: "nonsense" is not a remapping/);
      write({ "foundry.toml": "[profile.default]\nlibs = 1" });
      await refuses(/foundry.toml, profile default: libs: /);
      write({ "foundry.toml": "\n[profile" });
      await refuses(/foundry.toml:2: /);
    });
  });

  it("is documented with every cheatcode that it answers", () => {
    const page = fs.readFileSync(path.join(ROOT, "docs", "reference", "solidity-tests.md"), "utf8");
    const names = new Set(
      [...CHEATCODE_TABLE.values()].map(({ abi }) => abi.fragment.name.replace(/Decimal$/, "")),
    );
    const missing = [...names].filter(
      (name) => !/^backtest/.test(name) && !new RegExp(`[\`.]${name}[\`(]`).test(page),
    );
    assert.deepEqual(missing, []);
  });
});
