import { toBytes, toHex } from "../../chain/hex";
import { isAtLeast, OSAKA_GAS_CAP } from "../../chain/rules";
import { freeTransaction, type Transaction } from "../../chain/transaction";
import { CredibleError } from "../../errors";
import { judge, type Judgement } from "../../engine/judge";
import { verdictOf } from "../../engine/summarize";
import type { Frame } from "../../engine/trace/trace";
import { type Batch, requireSender, type SentBatch, type Step } from "../steps/batch";
import { cautionsAbout } from "../steps/cautions";
import { CREDIBLE_ASSERTIONS, nameOfDeployment } from "../checks/deployments";
import { ASSERTIONS_CODE, deploymentsOf, verifyDeployment } from "../network/verify-deployment";
import { chainOf } from "../network/network";
import { type CallTree, callTreesOf, deferralsIn } from "../decoding/call-tree";
import { showCoins } from "../decoding/describe";
import { effectsOf, observe } from "./effects";
import type { Observation } from "./effects/observer";
import type { BatchSimulation, StepOutcome } from "./result";
import { Sandbox } from "./sandbox";
import { type Plan, planFor } from "./senders";
import type { Setting } from "./setting";
import { cautionAbout } from "./state-cautions";
import { lacksCoins, outcomeOf, reasonOf } from "./step-outcome";
import { operationOf } from "./timelock";

/** Some rollups state a block gas limit that an endless loop would take days to spend. */
const MAX_GAS = 100_000_000n;

export interface Simulated {
  readonly simulation: BatchSimulation;
  readonly before: Sandbox;
  readonly after: Sandbox;
  readonly judgement: Judgement;
  readonly observations: readonly Observation[];
}

/** Runs a batch as one transaction of its sender, in the engine that judges every other. */
export async function simulateBatch(unsent: Batch, setting: Setting): Promise<Simulated> {
  const batch = requireSender(unsent);
  const { executionEnv, names } = setting;
  const chainId = chainOf(batch, setting.network);
  const operation = await operationOf(batch, setting);
  const timestamp = operation?.timestamp ?? setting.at ?? executionEnv.block.timestamp;
  // On a fork, contracts are to see the id of the chain that the batch is for.
  const before = new Sandbox({
    ...executionEnv,
    rules: { ...executionEnv.rules, chainId },
    block: { ...executionEnv.block, timestamp },
  });
  const notes = await provideAssertions(batch, before, setting);
  const plan = await planFor(batch, before, operation);
  const transaction = await transactionOf(batch, plan, before, setting.value);
  const judgement = await judge(transaction, before.executionEnv, setting.assertionSet);
  const { trace, executed } = judgement;
  const after = trace.success
    ? new Sandbox({ ...before.executionEnv, state: executed.index.stateAt(trace.root.post) })
    : before;

  const frames = stepFrames(trace.root, plan, batch.steps);
  const ran = await outcomesOf(batch, frames, judgement, after, setting);
  const failed = ran.steps.find(({ status }) => status === "failed") as BatchSimulation["failure"];
  const outer = failed
    ? undefined
    : (outerFault(batch, frames, judgement, setting) ?? operation?.fault);
  const run = { sender: batch.from, trace, before, after };
  const isSafe = plan.sender === "Safe";
  const observations = trace.success ? await observe(run, batch.steps, { isSafe, ...names }) : [];
  const verdict = verdictOf(judgement);

  const warnings = [
    ...[...names.warnings, ...batch.warnings, ...cautionsAbout({ ...batch, chainId })],
    ...[...ran.warnings, ...(operation?.warnings ?? []), ...verdict.warnings],
  ];
  if (operation?.fault && operation.fault !== outer) {
    warnings.push(`${batch.source}: ${operation.fault}.`);
  }
  if (batch.schedule && !operation) {
    warnings.push(
      `${batch.source}: ${batch.from} is no TimelockController here, so the delay, the salt and ` +
        "the predecessor were not simulated.",
    );
  }
  const simulation: BatchSimulation = {
    ok: !failed && !outer && verdict.status !== "violated",
    sender: plan.sender,
    blockNumber: before.executionEnv.block.number,
    timestamp,
    gasUsed: trace.gasUsed,
    steps: ran.steps,
    effects: effectsOf(observations),
    failure: outer ? { message: outer } : failed,
    verdict,
    notes: [...notes, ...plan.notes, ...(await fundingNotes(batch, plan, frames, before, setting))],
    warnings,
  };
  return { simulation, before, after, judgement, observations };
}

async function outcomesOf(
  batch: Batch,
  frames: readonly Frame[],
  judgement: Judgement,
  after: Sandbox,
  { names }: Setting,
): Promise<{ steps: StepOutcome[]; warnings: string[] }> {
  const [steps, warnings] = [[] as StepOutcome[], [] as string[]];
  const trees = callTreesOf(batch.steps, names);
  for (const [index, step] of batch.steps.entries()) {
    const frame = frames[index];
    const outcome = outcomeOf(step, trees[index] as CallTree, frame, names);
    const idle =
      judgement.trace.success && outcome.status === "passed" && step.data !== "0x" && !step.check
        ? await wentNowhere(step.to, frame as Frame, judgement)
        : false;
    const message = `${step.to} has no code, so the call succeeds and does nothing`;
    // Raw data to an account can be a note to its owner; a named function cannot.
    const named = step.fragment ?? names.find(step.data);
    steps.push(idle && named ? { ...outcome, status: "failed", message } : outcome);
    const caution =
      idle && !named ? `${message}.` : frame && (await cautionAbout(step, frame, after));
    if (caution) warnings.push(`${step.origin}: ${caution}`);
    for (const how of deferralsIn(outcome)) {
      warnings.push(
        `${step.origin}: the calls that are ${how} here run later, and were not simulated.`,
      );
    }
  }
  return { steps, warnings };
}

async function fundingNotes(
  { from, steps }: SentBatch,
  { sender }: Plan,
  frames: readonly Frame[],
  before: Sandbox,
  { value, names }: Setting,
): Promise<string[]> {
  const notes = value > 0n ? [`The executor must send ${showCoins(value, names)} along.`] : [];
  if (sender !== "timelock" || !frames.some(lacksCoins)) return notes;
  const lack = steps.reduce((sum, step) => sum + step.value, 0n) - (await before.balance(from));
  if (lack <= 0n) return notes;
  const remedy = `If its executor is to supply the rest, simulate with --value ${lack}.`;
  return [
    ...notes,
    `The steps send ${showCoins(lack, names)} more than the timelock has. ${remedy}`,
  ];
}

/** Makes sure that real checks run, and says whose. */
async function provideAssertions(
  batch: Batch,
  sandbox: Sandbox,
  { network }: Setting,
): Promise<string[]> {
  const notes: string[] = [];
  for (const [address, steps] of deploymentsOf(batch.steps)) {
    const code = await sandbox.code(address);
    if (code === "0x" && network.development) {
      await sandbox.setCode(address, ASSERTIONS_CODE);
      const ours = address === CREDIBLE_ASSERTIONS ? "" : " It is our code, stricter than v1.0.";
      notes.push(
        `${address} has no code on this development network, so the simulation supplied the ` +
          `Assertions code. That proves nothing about a real chain.${ours}`,
      );
      continue;
    }
    const place = `chain ${network.chainId}`;
    const call = (data: string): ReturnType<Sandbox["call"]> => sandbox.call(address, data);
    await verifyDeployment({ address, code, place, call }, steps);
    const name = nameOfDeployment(code === ASSERTIONS_CODE ? CREDIBLE_ASSERTIONS : address);
    notes.push(`The checks ran on the network's own code at ${address}: ${name}.`);
  }
  return notes;
}

async function transactionOf(
  { source, from }: SentBatch,
  plan: Plan,
  sandbox: Sandbox,
  value: bigint,
): Promise<Transaction> {
  if (value > 0n) {
    if (plan.sender === "Safe") {
      throw new CredibleError(`${source}: a Safe pays from its own balance. Remove --value.`);
    }
    await sandbox.setBalance(plan.origin, value);
  }
  const { rules, block, state } = sandbox.executionEnv;
  const cap = isAtLeast(rules.hardfork, "osaka") ? OSAKA_GAS_CAP : MAX_GAS;
  return freeTransaction({
    from: plan.origin,
    to: from.toLowerCase(),
    nonce: (await state.account(plan.origin)).nonce,
    value,
    data: toBytes(plan.data),
    gasLimit: block.gasLimit < cap ? block.gasLimit : cap,
  });
}

/** The calls of the frame that runs the steps, which is behind any number of proxies. */
function stepFrames(frame: Frame, plan: Plan, steps: readonly Step[]): readonly Frame[] {
  for (const child of frame.children.filter(({ kind }) => kind === "delegatecall")) {
    const frames = stepFrames(child, plan, steps);
    if (frames.length > 0) return frames;
  }
  if (toHex(frame.input) !== plan.runnerInput) return [];
  const calls = frame.children.filter(({ kind }) => kind === "call");
  if (!plan.direct) return calls;
  const { to, data } = steps[0] as Step;
  return calls.filter(({ target, input }) => target === to.toLowerCase() && toHex(input) === data);
}

async function wentNowhere(to: string, frame: Frame, { executed }: Judgement): Promise<boolean> {
  const { code } = await executed.index.stateAt(frame.pre).account(to.toLowerCase());
  // A precompile has no code either, but it spends gas.
  return code.length === 0 && frame.gasUsed === 0n;
}

function outerFault(
  { steps }: Batch,
  frames: readonly Frame[],
  { trace }: Judgement,
  { names }: Setting,
): string | undefined {
  if (!trace.success) {
    const when = frames.length === 0 ? "before its first step" : "outside its steps";
    return `the batch reverted ${when}: ${reasonOf(trace.root, names)}`;
  }
  if (frames.length === steps.length) return undefined;
  return `${frames.length} calls ran for ${steps.length} steps. Check the MultiSend address`;
}
