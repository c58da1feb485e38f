import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";

import { TASKS } from "../../src/api/tasks";
import { FORGE_STD } from "../solidity-tests/foundry-project";
import { ROOT } from "../support/hardhat";
import { configured, hardhat3, passes, succeeds, useProject } from "./support";

describe("the tasks, on Hardhat 3", () => {
  const root = useProject("tasks", []);
  const at = (file: string) => path.join(root, file);
  const copy = (from: string, to: string) =>
    fs.cpSync(path.resolve(root, from), at(to), { recursive: true });

  before(async () => {
    fs.rmSync(at("test"), { recursive: true });
    await succeeds(root, ["credible", "init"]);
  });

  it("are all there, with the arguments and flags that they have on Hardhat 2", async () => {
    const { stdout } = await succeeds(root, ["run", "--no-compile", "scenarios/list-tasks.js"]);
    const expected = TASKS.map(({ name, positionals = [], options = [], flags = [] }) => [
      name.join(" "),
      [
        ...positionals.map(({ name }) => name),
        // Hardhat 3's own --coverage takes no value, so the file is a positional argument there.
        ...(options.some(({ name }) => name === "coverage") ? ["coverageFile"] : []),
        ...[...options, ...flags].map(({ name }) => name).filter((name) => name !== "coverage"),
      ],
    ]);
    expect(JSON.parse(stdout)).to.deep.equal(Object.fromEntries(expected));
  });

  it("inspect an assertion of assertions/src", async () => {
    const args = ["credible", "inspect", "ExampleVaultAssertion", "ExampleVault"];
    expect((await succeeds(root, args)).stdout)
      .to.include("staysSolvent")
      .and.include("Entry points of ExampleVault\n  deposit()\n    writes");
  });

  it("query the project's contracts, by the task and on the runtime environment", async () => {
    const { status, output } = await hardhat3(root, [
      "credible",
      "query",
      "write-after-call",
      "--query",
      "FIND StorageVar v",
      "--fail",
    ]);
    expect(output).to.match(/v {2}contracts\/ExampleVault.sol:\d+ {2}\w+/);
    expect(status).to.equal(2);

    const text = 'FIND Contract c WHERE c.name == "Assertion" AS file = c.filepath';
    const ask = (all: boolean) =>
      `(await hre.credible.query(${JSON.stringify(text)}, { all: ${all} })).rows`;
    fs.writeFileSync(
      at("ask.js"),
      `import hre from "hardhat"; console.log(JSON.stringify([${ask(false)}, ${ask(true)}]));`,
    );
    const [own, all] = JSON.parse((await succeeds(root, ["run", "--no-compile", "ask.js"])).stdout);
    expect([own, all]).to.deep.equal([
      [],
      [{ file: "hardhat-credible/contracts/credible-std/Assertion.sol" }],
    ]);
  });

  it("fuzz the connection of a set-up, exit with 2, and print a test for Hardhat 3", async () => {
    const args = ["credible", "fuzz", "scenarios/vault-setup.ts", "--seed", "1"];
    const { status, output } = await hardhat3(root, args);
    expect(output).to.include("Vault is insolvent").and.not.include("hre.credible.simulate");
    expect(status).to.equal(2);
  });

  it("tell a set-up for Hardhat 2 to open a connection", async () => {
    const setup = 'export default ({ ethers }) => ethers.deployContract("ExampleVault");';
    fs.writeFileSync(at("old-setup.js"), setup);
    const { status, stderr } = await hardhat3(root, ["credible", "fuzz", "old-setup.js"]);
    expect(stderr).to.match(/set-up failed[^]*= await hre\.network\.create\(\)/);
    expect(status).to.equal(1);
  });

  it("fuzz with two workers and an attacker, and print a test that passes", async () => {
    copy("scenarios/Bank.sol", "contracts/Bank.sol");
    const args =
      "credible fuzz scenarios/bank-setup.js --seed 1 --runs 60 --workers 2 --keep-going";
    const { status, stdout, output } = await hardhat3(root, [
      ...args.split(" "),
      "--coverage",
      "lcov",
    ]);
    expect(status, output).to.equal(2);
    // Line 10 of Bank.sol books a deposit.
    expect(fs.readFileSync(at("lcov"), "utf8")).to.match(
      /SF:contracts\/Bank\.sol\n(.*\n)*DA:10,[1-9]/,
    );
    expect(stdout).to.include("as an attacker contract").and.include("in 60 runs");
    const imports = `import assert from "node:assert";
      import hre from "hardhat";
      import setup from "./scenarios/bank-setup.js";`;
    fs.writeFileSync(at("attack.js"), imports + /\n {2}it\(.*?\n {2}}\);/s.exec(stdout)![0]);
    await passes(root, ["mocha", "attack.js"]);
  });

  it("say that a backtest without --network has no history to read", async () => {
    const args = `backtest --assertion ExampleVaultAssertion --adopter 0x${"11".repeat(20)} --from-block 1 --to-block latest`;
    const { status, stderr } = await hardhat3(root, args.split(" "));
    expect(stderr).to.match(/"default" starts empty .* --network or --rpc-url/);
    expect(status).to.equal(1);
  });

  it("simulate a batch, and print a mistake as a message", async () => {
    const steps = `steps: [send: { to: "0x${"22".repeat(20)}", value: 0 }]`;
    fs.writeFileSync(at("batch.yaml"), `from: "0x${"11".repeat(20)}"\n${steps}`);
    await succeeds(root, ["batch", "simulate", "batch.yaml"]);
    const offline = ["--safe-version", "1.4.1", "--nonce", "0", "--chain-id", "1"];
    const { stdout } = await succeeds(root, ["batch", "hash", "batch.yaml", ...offline]);
    expect(stdout).to.match(/^safeTxHash: +0x\w{64}$/m);
    const { status, stderr } = await hardhat3(root, ["batch", "decode", "missing.yaml"]);
    expect(stderr).to.match(/^Error in community plugin hardhat-credible: .*missing\.yaml/);
    expect(status).to.equal(1);
  });

  it("do not start with a mistake in the config", async () => {
    const env = configured({ credible: { mode: "block" } });
    const { status, stderr } = await hardhat3(root, ["build"], env);
    expect(stderr).to.include("Invalid config").and.include("credible.mode must be one of");
    expect(status).to.equal(1);
  });

  describe("with Solidity tests of assertions", () => {
    const test = "assertions/test/ExampleVault.t.sol";

    before(() => {
      copy(FORGE_STD, "lib/forge-std/src");
      copy("assertion-tests", "assertions/test");
      // Hardhat's own build would fail on it, for want of a remapping of forge-std.
      copy("assertion-tests", "assertions/src");
    });

    it("run them in `hardhat test`, after the project's other tests", async () => {
      const { stdout } = await passes(root, []);
      expect(stdout).to.match(/2 passing[^]*staysSolvent +2 +1 [^]*testSweepIsStopped/);
    });

    it("fail `hardhat test` when one fails, and heed --grep-exclude and a reporter for machines", async () => {
      const source = fs.readFileSync(at(test), "utf8");
      fs.writeFileSync(
        at(test),
        source
          .replace("is insolvent", "is fine")
          .replace("receive()", "function testLeftOut() external {} $&"),
      );
      const args = ["test", test, "--grep-exclude", "LeftOut"];
      const env = configured({ test: { mocha: { reporter: "json" } } });
      const { status, stdout, stderr } = await hardhat3(root, args, env);
      expect(stderr).to.include("testSweepIsStopped").and.not.include("testLeftOut");
      expect(stdout).to.not.match(/Mocha|testSweepIsStopped/);
      expect(status).to.equal(1);
    });
  });

  describe("in a project with its own credible-std", () => {
    for (const [how, folder, remappings] of [
      ["a folder", "credible-std", ""],
      ["a remapping", "lib/theirs", "credible-std/=lib/theirs/"],
    ]) {
      it(`compile against ${how}`, async () => {
        fs.rmSync(at("credible-std"), { recursive: true, force: true });
        copy(path.join(ROOT, "contracts", "credible-std"), folder);
        fs.writeFileSync(at("remappings.txt"), remappings);
        const source = "assertions/src/ExampleVaultAssertion.a.sol";
        const { stdout } = await succeeds(root, ["flatten", source]);
        expect(stdout).to.include(`${folder}/Assertion.sol`).and.not.include("hardhat-credible@");
      });
    }
  });
});
