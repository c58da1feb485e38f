import { FunctionFragment, type JsonFragment } from "ethers";

import { toBytes } from "../chain/hex";
import { type AccountState, EMPTY_ACCOUNT, EMPTY_STATE, type Write } from "../chain/state";
import type { Contract } from "./build/contract";
import { fuzz, type FuzzSettings } from "./fuzzing/fuzz";
import { link } from "./link";
import type { FuzzResult, TestResult } from "./results";
import { INITIAL_CHEATCODE_STATE } from "./runtime/cheatcode-state";
import {
  CHEATCODES,
  INITIAL_BALANCE,
  LIBRARY_DEPLOYER,
  PLACEHOLDER_CODE,
  SENDER,
  TEST_CONTRACT,
} from "./runtime/forge-defaults";
import { type TestTransaction, execute, type RunResult, executeTest } from "./execution/execute";
import { type SuiteContext, type TestRun, StartState } from "./runtime/test-run";
import { signatureOf, whyUnsupported } from "./test-functions";

/** A test contract, and those of its tests that are to run. */
export interface Suite {
  readonly contract: Contract;
  /** The contract, and every library that it may link to. */
  readonly contracts: readonly Contract[];
  readonly tests: readonly JsonFragment[];
  readonly context: SuiteContext;
  readonly fuzz: FuzzSettings;
  readonly diagnose: (result: RunResult) => Promise<Pick<TestResult, "trace" | "location">>;
}

function account(address: string, fields: Partial<AccountState>): Write {
  return { kind: "account", address, account: { ...EMPTY_ACCOUNT, ...fields } };
}

const GENESIS = new StartState(
  {
    base: EMPTY_STATE,
    writes: [
      account(CHEATCODES, { code: PLACEHOLDER_CODE }),
      account(SENDER, { nonce: 1n, balance: INITIAL_BALANCE }),
      account(TEST_CONTRACT, { balance: INITIAL_BALANCE }),
    ],
  },
  INITIAL_CHEATCODE_STATE,
);

const SET_UP = toBytes(FunctionFragment.from("setUp()").selector);

/** What must happen before the tests, each step under the name that its failure gets. */
function setupSteps({ contract, contracts }: Suite): [string, TestTransaction][] {
  const { code, libraries } = link(contract, contracts);
  const steps = libraries.map((data): [string, TestTransaction] => [
    "constructor()",
    { from: LIBRARY_DEPLOYER, data },
  ]);
  steps.push(["constructor()", { data: code }]);
  if (contract.abi.some(({ name, inputs }) => name === "setUp" && inputs?.length === 0)) {
    steps.push(["setUp()", { to: TEST_CONTRACT, data: SET_UP }]);
  }
  return steps;
}

function withoutRunning(name: string, status: TestResult["status"], reason: string): TestResult {
  return {
    name,
    status,
    reason,
    gas: 0,
    assertionGas: [],
    logs: [],
    warnings: [],
    milliseconds: 0,
  };
}

async function resultOf(
  suite: Suite,
  name: string,
  earlier: readonly TestRun[],
  work: () => Promise<RunResult & { fuzz?: FuzzResult }>,
): Promise<TestResult> {
  const began = performance.now();
  const result = await work();
  const { run, status, reason, gasUsed, fuzz } = result;
  const milliseconds = performance.now() - began;
  const runs = [...earlier, run];
  return {
    name,
    status: status === "rejected" ? "failed" : status,
    reason: reason || undefined,
    gas: Number(gasUsed),
    assertionGas: run.assertionGas.map(Number),
    logs: runs.flatMap(({ logs }) => logs),
    warnings: [...new Set(runs.flatMap(({ warnings }) => [...warnings]))],
    fuzz,
    ...(await suite.diagnose(result)),
    milliseconds,
  };
}

function runTest(
  suite: Suite,
  start: StartState,
  earlier: readonly TestRun[],
  test: JsonFragment,
): TestResult | Promise<TestResult> {
  const name = signatureOf(test);
  const unsupported = whyUnsupported(suite.contract, test);
  if (unsupported) return withoutRunning(name, "failed", unsupported);
  const fragment = FunctionFragment.from(test);
  return resultOf(suite, name, earlier, () =>
    fragment.inputs.length > 0
      ? fuzz(suite.context, start, fragment, suite.fuzz)
      : executeTest(suite.context, start, toBytes(fragment.selector)),
  );
}

/** Deploys the contract and runs `setUp` once. Every test starts from what that left. */
export async function* runSuite(suite: Suite): AsyncGenerator<TestResult> {
  if (suite.contract.abi.some(({ type, inputs }) => type === "constructor" && inputs?.length)) {
    yield withoutRunning("constructor()", "skipped", "Its tests cannot run: it takes arguments.");
    return;
  }
  let start = GENESIS;
  const earlier: TestRun[] = [];
  for (const [name, transaction] of setupSteps(suite)) {
    const step = await execute(suite.context, start, transaction);
    if (step.status !== "passed") {
      yield await resultOf(suite, name, earlier, async () => step);
      return;
    }
    earlier.push(step.run);
    start = new StartState(step.run.save(), step.run.cheats);
  }
  for (const test of suite.tests) yield await runTest(suite, start, earlier, test);
}
