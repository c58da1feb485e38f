import { toBytes, toHex } from "../../chain/hex";
import { isAtLeast, OSAKA_GAS_CAP } from "../../chain/rules";
import { freeTransaction, type Transaction } from "../../chain/transaction";
import { CredibleError } from "../../errors";
import { judge, type Judgement } from "../../engine/judge";
import { verdictOf } from "../../engine/summarize";
import type { Frame } from "../../engine/trace/trace";
import type { Batch } from "../steps/batch";
import { cautionsAbout } from "../steps/cautions";
import { CREDIBLE_ASSERTIONS, nameOfDeployment } from "../checks/deployments";
import { ASSERTIONS_CODE, deploymentsOf, verifyDeployment } from "../network/verify-deployment";
import { chainOf } from "../network/network";
import type { BatchSimulation, StepOutcome } from "./result";
import { Sandbox } from "./sandbox";
import { type Plan, planFor, type SentBatch } from "./senders";
import type { Setting } from "./setting";
import { cautionAbout } from "./state-cautions";
import { outcomeOf, reasonOf } from "./step-outcome";

/** Some rollups state a block gas limit that an endless loop would take days to spend. */
const MAX_GAS = 100_000_000n;

export interface Simulated {
  readonly simulation: BatchSimulation;
  readonly before: Sandbox;
  readonly after: Sandbox;
  readonly judgement: Judgement;
}

/** Runs a batch as one transaction of its sender, in the engine that judges every other. */
export async function simulateBatch(batch: Batch, setting: Setting): Promise<Simulated> {
  const { from } = batch;
  if (from === undefined) {
    throw new CredibleError(
      `${batch.source} does not say who runs it. Give the Safe or timelock as "from" or --from.`,
    );
  }
  const chainId = chainOf(batch, setting.network);
  // On a fork, contracts are to see the id of the chain that the batch is for.
  const before = new Sandbox({
    ...setting.executionEnv,
    rules: { ...setting.executionEnv.rules, chainId },
  });
  const notes = await provideAssertions(batch, before, setting);
  const plan = await planFor({ ...batch, from }, before);
  const transaction = await transactionOf({ ...batch, from }, plan, before);
  const judgement = await judge(transaction, before.executionEnv, setting.assertionSet);
  const { trace, executed } = judgement;
  const after = trace.success
    ? new Sandbox({ ...before.executionEnv, state: executed.index.stateAt(trace.root.post) })
    : before;

  const frames = stepFrames(trace.root, plan);
  const steps: StepOutcome[] = [];
  const warnings = [...batch.warnings, ...cautionsAbout({ ...batch, chainId })];
  for (const [index, step] of batch.steps.entries()) {
    const frame = frames[index];
    const outcome = outcomeOf(step, frame, setting.names);
    const idle =
      trace.success && outcome.status === "passed" && step.data !== "0x" && !step.check
        ? await wentNowhere(step.to, frame as Frame, judgement)
        : false;
    const message = `${step.to} has no code, so the call succeeds and does nothing`;
    // Raw data to an account can be a note to its owner; a named function cannot.
    const named = step.fragment ?? setting.names.find(step.data);
    steps.push(idle && named ? { ...outcome, status: "failed", message } : outcome);
    const caution =
      idle && !named ? `${message}.` : frame && (await cautionAbout(step, frame, after));
    if (caution) warnings.push(`${step.origin}: ${caution}`);
  }

  const failure = steps.find(({ status }) => status === "failed") as BatchSimulation["failure"];
  const outer = failure ? undefined : outerFault(batch, frames, judgement, setting);
  const verdict = verdictOf(judgement);
  const simulation: BatchSimulation = {
    ok: !failure && !outer && verdict.status !== "violated",
    sender: plan.sender,
    blockNumber: before.executionEnv.block.number,
    timestamp: before.executionEnv.block.timestamp,
    gasUsed: trace.gasUsed,
    steps,
    failure: outer ? { message: outer } : failure,
    verdict,
    notes: [...notes, ...plan.notes],
    warnings: [...warnings, ...verdict.warnings],
  };
  return { simulation, before, after, judgement };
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
  batch: SentBatch,
  plan: Plan,
  { executionEnv }: Sandbox,
): Promise<Transaction> {
  const cap = isAtLeast(executionEnv.rules.hardfork, "osaka") ? OSAKA_GAS_CAP : MAX_GAS;
  return freeTransaction({
    from: plan.origin,
    to: batch.from.toLowerCase(),
    nonce: (await executionEnv.state.account(plan.origin)).nonce,
    data: toBytes(plan.data),
    gasLimit: executionEnv.block.gasLimit < cap ? executionEnv.block.gasLimit : cap,
  });
}

/** The calls of the frame that runs the steps, which is behind any number of proxies. */
function stepFrames(frame: Frame, plan: Plan): readonly Frame[] {
  for (const child of frame.children.filter(({ kind }) => kind === "delegatecall")) {
    const frames = stepFrames(child, plan);
    if (frames.length > 0) return frames;
  }
  const runs = toHex(frame.input) === plan.runnerInput;
  return runs ? frame.children.filter(({ kind }) => kind === "call") : [];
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
