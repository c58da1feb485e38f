import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { CredibleError } from "../../src/errors";
import { resolveConfig } from "../../src/api/config";
import { foundryRemappings } from "../../src/solidity-tests/build/host-build";
import { testCommand } from "../../src/solidity-tests/command";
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
  afterEach(() => fs.rmSync(root, { recursive: true }));

  function write(files: Record<string, string | Buffer>) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
      fs.writeFileSync(path.join(root, name), content);
    }
  }

  function writeTest(body: string, head = "") {
    write({ "assertions/test/A.t.sol": `${PRAGMA}\n${head}\ncontract A { ${body} }` });
  }

  async function run(args = {}, settings = {}) {
    const compiler = {
      version: "0.8.39",
      settings,
      async run(input) {
        compiled.push(Object.keys(input.settings.outputSelection).sort());
        return JSON.parse(require("solc").compile(JSON.stringify(input)));
      },
    };
    const project = { root, cacheDir: path.join(root, "cache"), compilersFor: () => [compiler] };
    const { log, warn } = console;
    printed = "";
    console.log = console.warn = (line) => (printed += `${line}\n`);
    try {
      return await testCommand(
        args,
        { project, config: resolveConfig(undefined) } as never,
        undefined as never,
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
      write({ "foundry.toml": "[profile.default]\nvia-ir = true" });
      writeTest("function test() public {}");
      await run();
      assert.match(printed, /foundry.toml has via_ir = true.*Set viaIR/);
      await run({}, { optimizer: { enabled: true } });
      assert.equal(compiled.length, 2);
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
      assert.equal(await run({ seed: "1", fuzzRuns: "2000" }), 1);
      assert.match(printed, /Counterexample: \(\[], 918273645546372819\)/);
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

    it("runs on the EVM version of foundry.toml", async () => {
      writeTest("function test() public { assembly { tstore(0, 1) } }");
      assert.equal(await run(), 0);
      write({ "foundry.toml": '[profile.default]\nevm_version = "Shanghai"' });
      assert.equal(await run(), 1);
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
    const page = fs.readFileSync(path.join(ROOT, "docs", "solidity-tests.md"), "utf8");
    const names = new Set(
      [...CHEATCODE_TABLE.values()].map(({ abi }) => abi.fragment.name.replace(/Decimal$/, "")),
    );
    const missing = [...names].filter(
      (name) => !/^backtest/.test(name) && !new RegExp(`[\`.]${name}[\`(]`).test(page),
    );
    assert.deepEqual(missing, []);
  });
});
