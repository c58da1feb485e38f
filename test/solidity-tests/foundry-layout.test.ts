import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";

import { toUtf8String } from "ethers";

import { hardhat } from "../support/hardhat";
import { type RunningNode, startAnvil } from "../support/nodes";
import { rpcError, withProxy } from "../support/proxy";
import { CALLS, callsAsEnvironment } from "./cheatcode-calls";
import { assembleProject, credibleTest, forgeTest } from "./foundry-project";
import { CHAIN_ID, makeHistory } from "./vault-history";

const SECRETS = { SECRET_URL: "https://user:hunter2@rpc.example/hunter2", SECRET_WORD: "hunter2" };

describe("Solidity tests in a project of Foundry's layout", () => {
  const env = { ...callsAsEnvironment(), ...SECRETS };
  let root: string;
  let anvil: RunningNode | undefined;
  let all: Awaited<ReturnType<typeof credibleTest>>;
  let history: Awaited<ReturnType<typeof makeHistory>>;
  const file = (name: string) => path.join(root, name);
  const resultOf = (name: string) => all.results[name] ?? assert.fail(`${name} did not run`);

  before(async () => {
    root = assembleProject("test");
    const args = ["assertions/test", "test", "--seed", "7", "--junit", "report.xml"];
    const { status, output } = await hardhat(root, ["compile"]);
    assert.equal(status, 0, output);
    anvil = await startAnvil(["--no-mining", "--chain-id", String(CHAIN_ID)]);
    history = await makeHistory(anvil.url, file("artifacts/src/Vault.sol/Vault.json"));
    all = await credibleTest(root, args, { ...env, ...history });
  });
  after(async () => {
    await anvil?.stop();
    fs.rmSync(root, { recursive: true, force: true });
  });

  /** The fixture's tests make their own checks, so each one that it declares must run and pass. */
  function passesAllOf(source: string, contract: string) {
    const text = fs
      .readFileSync(file(source), "utf8")
      .split(`contract ${contract} `)[1]
      .split("\n}")[0];
    const declared = [...text.matchAll(/function (test\w+)/g)].map(([, name]) => `${name} passed`);
    const { tests } = all.report.suites.find((suite) => suite.contract === contract);
    const outcomes = tests.map(
      ({ name, status, reason }) => `${name.split("(")[0]} ${reason ?? status}`,
    );
    assert.deepEqual(outcomes.sort(), declared.sort());
  }

  describe("cl.assertion", () => {
    it("is consumed by the calls that consume it under pcl", () =>
      passesAllOf("assertions/test/Arming.t.sol", "ConsumptionTest"));

    it("shows the caller what pcl shows it", () =>
      passesAllOf("assertions/test/Arming.t.sol", "OutcomeTest"));

    it("judges by the levels of cl.setAnomalyLevel", () =>
      passesAllOf("assertions/test/Arming.t.sol", "AnomalyTest"));

    it("shows the line at which the assertion failed, if that is what failed the test", () => {
      const source = "if (vault.total() > address(vault).balance) revert Insolvent(vault.total());";
      const name = "assertions/src/Vault.a.sol";
      const lines = fs.readFileSync(file(name), "utf8").split("\n");
      const line = lines.findIndex((text) => text.includes(source)) + 1;
      for (const test of ["test_violation", "test_otherViolation"]) {
        const { location, trace } = resultOf(`ReportsTest.${test}()`);
        assert.deepEqual(location, { file: name, line, source });
        assert.ok(trace.includes(`${name}:${line}`));
      }
      assert.match(all.stdout, new RegExp(`ReportsTest.test_violation.*\n  at ${name}:${line}\n`));
      assert.equal(resultOf("ReportsTest.test_failsAfterARefusal()").location, undefined);
    });

    it("says that pcl would have stopped earlier, only when a test fails after a refusal", () => {
      const told = Object.keys(all.results).filter((name) =>
        /pcl ends a test at its first refused call/.test(resultOf(name).warnings.join()),
      );
      assert.deepEqual(told, ["ReportsTest.test_failsAfterARefusal()"]);
    });

    it("logs the assertion's messages, both costs and the reason", () => {
      const { logs, assertionGas, reason } = resultOf("ReportsTest.test_violation()");
      assert.equal(reason, "Insolvent(5)");
      assert.deepEqual(logs.slice(0, 2), ["Assertion function logs: ", "checking the books"]);
      assert.match(
        logs[2],
        new RegExp(`^Transaction gas cost: 43\\d{3}\n  Assertion gas cost: ${assertionGas}$`),
      );
      assert.deepEqual(logs.slice(3), ["Assertion function reverted: Insolvent(5)"]);
    });

    it("logs nothing for a creation, or for a call that no assertion judged", () => {
      assert.deepEqual(resultOf("ConsumptionTest.test_createConsumes()").logs, []);
      assert.deepEqual(resultOf("OutcomeTest.test_nothingTriggered()").logs, []);
    });

    it("says by how much an assertion exceeded the limit", () => {
      const { logs, assertionGas } = resultOf("OutcomeTest.test_overTheGasLimit()");
      const memoryWords = 500_000 / 32 + 1;
      const least = 21_000 + 3 * memoryWords + Math.floor(memoryWords ** 2 / 512);
      const [used] = assertionGas;
      assert.ok(used > least && used < least + 1000, `${used}`);
      const over = used - 300_000;
      assert.equal(
        logs.at(-1),
        `Assertion used ${used} gas, exceeding limit of 300000 by ${over} (${(over / 3000).toFixed(1)}% over)`,
      );
    });

    it("passes an assertion that uses exactly the config's limit, and no more", async () => {
      const name = "OutcomeTest.test_acceptedCallRunsOnce()";
      const [used] = resultOf(name).assertionGas;
      const reasons = [];
      for (const gasLimit of [used, used - 1]) {
        const config = { FIXTURE_CONFIG: JSON.stringify({ credible: { gasLimit } }) };
        const { results, status } = await credibleTest(
          root,
          ["--match-test", "accepted", "--match-contract", "^Out"],
          config,
        );
        assert.deepEqual(Object.keys(results), [name]);
        reasons.push([status, results[name].reason]);
      }
      assert.deepEqual(reasons, [
        [0, undefined],
        [1, "Assertion exceeded gas limit"],
      ]);
    });

    it("fails the test, whatever it expects or catches, when the assertion cannot be built", () => {
      assert.match(
        resultOf("ReportsTest.test_constructorFails()").reason,
        /^Failed to create assertion state: ChainReader.*empty state/,
      );
      assert.match(
        resultOf("ReportsTest.test_noTriggers()").reason,
        /^Failed to create assertion state: Triggerless: No triggers/,
      );
    });

    it("warns of an arming that nothing consumed", () => {
      const { status, warnings } = resultOf("ReportsTest.test_leftoverArming()");
      assert.equal(status, "passed");
      assert.match(warnings.join(), /no call consumed/);
      assert.match(all.stdout, /test_leftoverArming.*\n {2}Warning: .*no call consumed/);
    });

    it("warns of a bare expectRevert only when no assertion ran", () => {
      assert.match(
        resultOf("ReportsTest.test_bareExpectRevertWithNothingTriggered()").warnings.join(),
        /bare vm.expectRevert.*0 were executed/,
      );
      assert.deepEqual(resultOf("ReportsTest.test_bareExpectRevertWithAViolation()").warnings, []);
      assert.deepEqual(resultOf("ConsumptionTest.test_callToItselfConsumes()").warnings, []);
    });

    it("passes on the engine's portability warnings", () => {
      assert.match(
        resultOf("OutcomeTest.test_severalMatchingCallsAreOneExecution()").warnings.join(),
        /ph.context without registering a spec/,
      );
    });
  });

  describe("cl.addAssertion and cl.validate", () => {
    it("judge a transaction as they used to", () =>
      passesAllOf("test/pcl/Older.t.sol", "OlderInterfaceTest"));

    it("warn when nothing was checked", () => {
      const warningsOf = (name: string) => resultOf(`OlderInterfaceTest.${name}()`).warnings.join();
      assert.match(warningsOf("test_unknownLabel"), /"cup": no cl.addAssertion/);
      assert.match(warningsOf("test_untriggered"), /"cap": it was not triggered/);
      assert.equal(warningsOf("test_passesAndKeepsNothing"), "");
    });
  });

  describe("beside the real forge", () => {
    const STATUSES = { Success: "passed", Failure: "failed", Skipped: "skipped" };
    const FROM_VARIABLES = "CheatcodesTest.test_callsFromTheEnvironment()";
    let forge: Record<string, any>;
    const project = (results: Record<string, any>, names: string[], pick: (result) => unknown) =>
      Object.fromEntries(names.map((name) => [name, pick(results[name])]));

    before(async () => {
      forge = await forgeTest(root, ["--fuzz-seed", "7"], {
        ...env,
        ...history,
        FOUNDRY_PROFILE: "forge",
      });
    });

    it("gives the same tests the same status", () => {
      const ours = Object.keys(all.results).filter((name) =>
        /^(Cheatcodes|CarryOver|BrokenSetUp|Recording|Forks|ForkInSetUp)Test/.test(name),
      );
      assert.deepEqual(
        project(all.results, ours, ({ status }) => status),
        project(forge, Object.keys(forge), ({ status }) => STATUSES[status]),
      );
      for (const name of ours) {
        assert.equal(all.results[name].status === "failed", /_fails_|setUp/.test(name), name);
      }
    });

    it("gives the same reasons, but for events, where forge says more, and fail(), where it says nothing", () => {
      const names = Object.keys(forge).filter(
        (name) => !/_fails_(emitOther|emitTooFew|fail)/.test(name),
      );
      assert.deepEqual(
        project(all.results, names, ({ reason }) => reason),
        project(forge, names, ({ reason }) => reason ?? undefined),
      );
    });

    it("gives the same logs", () => {
      const names = Object.keys(forge).filter((name) => name !== FROM_VARIABLES);
      assert.deepEqual(
        project(all.results, names, ({ logs }) => logs),
        project(forge, names, ({ decoded_logs }) => decoded_logs),
      );
    });

    it("gives the same bytes for every assert, toString, sign and env call, but for a parser's details", () => {
      const labelled = (logs: string[]) =>
        logs.slice(1).map((line, at) => {
          const unparsed =
            line.startsWith("false") &&
            /failed parsing/.test(toUtf8String(`0x${line.slice(6 + 138)}`));
          return `${CALLS[at][0]} ${CALLS[at][1]}: ${unparsed ? "failed parsing" : line}`;
        });
      const theirs = labelled(forge[FROM_VARIABLES].decoded_logs);
      assert.equal(theirs.length, CALLS.length);
      assert.deepEqual(labelled(resultOf(FROM_VARIABLES).logs), theirs);
    });
  });

  describe("on a fork", () => {
    it("judges a call by the fork's state", () => {
      const { status, reason } = resultOf("ForkedTest.test_judgesOnTheForksState()");
      assert.equal(reason ?? status, "passed");
    });

    it("says what to do about the base fee", () => {
      const { reason, warnings } = resultOf("ForkedTest.test_unpaidBaseFee()");
      assert.match(reason, /ForkTxExecutionError/);
      assert.match(warnings.join(), /vm\.fee\(0\)/);
    });

    it("names a block or an endpoint that is missing", () => {
      assert.match(resultOf("ForkedTest.test_blockToCome()").reason, /does not have block 0x3e8/);
      assert.match(resultOf("ForkedTest.test_unknownAlias()").reason, /rpc_endpoints.*has: local/);
    });

    it("fails the test when the node fails in the middle, and shows no key", async () => {
      const refusal = rpcError(-32000, "no state for the key hunter2hunter2");
      const faults = { call: ({ method }) => method === "eth_getStorageAt" && refusal };
      const { results, report, output } = await withProxy(anvil!.url, faults, ({ url }) =>
        credibleTest(root, ["test/forge/Forks.t.sol", "--mt", "test_atABlock"], {
          ...history,
          RPC_URL: `${url}/hunter2hunter2`,
        }),
      );
      assert.match(
        results["ForksTest.test_atABlock()"].reason,
        /^The fork cannot be read\. The node failed eth_getStorageAt/,
      );
      assert.doesNotMatch(output + JSON.stringify(report), /hunter2/);
    });
  });

  describe("pcl's command line", () => {
    it("takes --junit without a file, -vvvv and --match-path", async () => {
      const args = ["--junit", "-vvvv", "--match-path", "*/Arming*", "--mt", "test_levelAboveTen"];
      const { status, stdout, stderr } = await hardhat(root, ["credible", "test", ...args]);
      assert.match(stdout, /^<\?xml[^]*tests="1"[^]*<\/testsuites>\n$/);
      assert.match(stderr, /Trace:[^]*1 passed/);
      assert.equal(status, 0);
    });

    it("does not take a test file after --junit for the report's", async () => {
      const args = ["--junit", "assertions/test/Arming.t.sol", "--mc", "Anomaly"];
      const { stdout } = await hardhat(root, ["credible", "test", ...args]);
      assert.match(stdout, /^<\?xml[^]*AnomalyTest/);
    });
  });

  describe("what it does not support", () => {
    it("fails the test by the cheatcode's name, whatever the test expects or catches", () => {
      assert.match(
        resultOf("ReportsTest.test_ffi()").reason,
        /vm\.ffi\(string\[]\) is not supported\. .*vm\.envBytes/,
      );
      assert.match(
        resultOf("ReportsTest.test_readFile()").reason,
        /vm\.readFile\(string\) is not supported/,
      );
    });

    it("fails invariant tests and testFail, which would otherwise pass unchecked", () => {
      assert.equal(resultOf("ReportsTest.invariant_solvent()").status, "failed");
      assert.equal(resultOf("ReportsTest.testFail_old()").status, "failed");
    });
  });

  describe("fuzz tests", () => {
    it("shrink to the smallest arguments that fail, and show the seed", () => {
      const { fuzz, reason } = resultOf("ReportsTest.testFuzz_shrinks(uint256,int16[])");
      assert.deepEqual([fuzz.counterexample, reason], [["1001", "[]"], "Insolvent(1001)"]);
      assert.deepEqual(
        resultOf("CheatcodesTest.test_fails_fuzz_large(uint128)").fuzz.counterexample,
        ["1000"],
      );
      assert.match(all.stdout, /Counterexample: \(1001, \[]\)\. Repeat it with --seed 7/);
    });

    it("run as many cases as foundry.toml says", () => {
      assert.equal(resultOf("OutcomeTest.testFuzz_depositsStaySolvent(uint256)").fuzz.runs, 32);
    });
  });

  describe("the reports", () => {
    it("end with the totals and a failing status", () => {
      const count = (status: string) =>
        Object.values(all.results).filter((test) => test.status === status).length;
      const [passed, failed, skipped] = ["passed", "failed", "skipped"].map(count);
      assert.equal(all.status, 1);
      assert.deepEqual(all.report.summary, { passed, failed, skipped });
      assert.ok(
        all.stdout.includes(
          `Solidity tests: ${passed} passed, ${failed} failed, ${skipped} skipped`,
        ),
      );
      assert.deepEqual(
        [all.report.format, all.report.version],
        ["hardhat-credible/solidity-tests", 1],
      );
    });

    it("trace a failure down to the assertion, and no success", () => {
      const { trace } = resultOf("ReportsTest.test_violation()");
      assert.match(
        trace,
        /^ReportsTest\.test_violation\(\)[^]* cl\.assertion\([^]*Vault\.setTotal\(5\)[^]*VaultAssertion\.solvent[^]*reverted: Insolvent\(5\)$/,
      );
      assert.ok(all.stdout.includes("Vault.setTotal(5)"));
      assert.equal(resultOf("OutcomeTest.test_acceptedCallRunsOnce()").trace, undefined);
    });

    it("have every test in JUnit XML, with the line that Phylax's CI counts", () => {
      const xml = fs.readFileSync(file("report.xml"), "utf8");
      assert.equal(xml.match(/<testcase /g)!.length, Object.keys(all.results).length);
      assert.equal(xml.match(/<failure /g)!.length, all.report.summary.failed);
      assert.match(xml, /<system-out>[^<]*Assertion gas cost: \d+/);
    });

    it("keep a contract's text as text", () => {
      const xml = fs.readFileSync(file("report.xml"), "utf8");
      assert.ok(xml.includes('message="&#34;quoted&#34; &#60;tag&#62;\\u001b[2J"'));
      assert.ok(!(xml + all.output).includes("\x1b"));
    });

    it("show no variable's value, and no more of a URL than its host", () => {
      assert.match(resultOf("ReportsTest.test_secrets()").trace, /https:\/\/rpc\.example\/…/);
      assert.doesNotMatch(all.output + JSON.stringify(all.report), /hunter2/);
    });
  });

  describe("hardhat test", () => {
    before(() => {
      const mocha =
        'it("runs beside them", () => { if (process.env.BREAK) throw new Error("broken"); });';
      fs.writeFileSync(file("test/beside.js"), mocha);
    });

    it("runs assertions/test after mocha's tests", async () => {
      const { status, output } = await hardhat(root, ["test"]);
      const expected = Object.keys(all.results).filter((name) =>
        /^(Consumption|Outcome|Anomaly)Test/.test(name),
      );
      assert.match(
        output,
        new RegExp(`1 passing[^]*Solidity tests: ${expected.length} passed, 0 failed`),
      );
      assert.doesNotMatch(output, /Compiling \d+ of/);
      assert.equal(status, 0);
      assert.ok(fs.existsSync(file("artifacts/assertions/src/Vault.a.sol/VaultAssertion.json")));
    });

    it("leaves them out when it is given mocha's files", async () => {
      const { output } = await hardhat(root, ["test", "test/beside.js"]);
      assert.match(output, /1 passing/);
      assert.doesNotMatch(output, /Solidity tests/);
    });

    it("takes files of both kinds and --grep, adds their failures up, and keeps out of a JSON report", async () => {
      const args = [
        "test",
        "test/beside.js",
        "test/pcl/Reports.t.sol",
        "--grep",
        "beside|test_ffi",
      ];
      const env = { BREAK: "1", FIXTURE_CONFIG: JSON.stringify({ mocha: { reporter: "json" } }) };
      const { status, stdout, stderr } = await hardhat(root, args, env);
      assert.equal(JSON.parse(stdout).stats.failures, 1);
      assert.match(stderr, /Solidity tests: 0 passed, 1 failed/);
      assert.equal(status, 2);
    });
  });

  describe("CredibleTestWithBacktesting", () => {
    it("counts each kind of transaction in a range, and names the violation", () => {
      const { status, reason, logs } = resultOf("BacktestTest.test_range()");
      assert.equal(reason ?? status, "passed");
      assert.match(
        logs[0],
        new RegExp(`^Block 4: ${history.VIOLATION} violated the assertion: .*total too large`),
      );
    });

    it("replays one transaction", () => {
      const { status, reason } = resultOf("BacktestTest.test_transaction()");
      assert.equal(reason ?? status, "passed");
    });

    it("fails the test when the backtest cannot finish", () => {
      assert.match(
        resultOf("BacktestTest.test_blocksToCome()").reason,
        /^The backtest did not finish: .*1000/,
      );
    });
  });
});
