import colors from "picocolors";

import type { TaskContext } from "../../project/context";
import { counted, printable } from "../../report/text";
import { describeViolation } from "../../report/violation";
import type { Batch } from "../steps/batch";
import { showTime } from "../decoding/describe";
import type { BatchSimulation, Effect, StepOutcome } from "../simulation/result";
import type { Simulated } from "../simulation/simulate";
import { branchLines, printWarnings, stepLine } from "./print";

const MARKS = { passed: colors.green("✔"), failed: colors.red("✘"), "not run": colors.dim("-") };

export async function printSimulation(
  batch: Batch,
  { simulation, judgement }: Simulated,
  context: TaskContext,
): Promise<void> {
  const { sender, blockNumber, timestamp, steps, notes, verdict } = simulation;
  const lines = [
    `As the ${sender} ${batch.from}, in block ${blockNumber} at ${showTime(timestamp)}:`,
    "",
    ...steps.flatMap(linesOf),
    "",
    ...notes.map((note) => `Note: ${note}`),
  ];
  if (verdict.status === "violated") lines.push(await describeViolation(judgement, context));
  if (verdict.status === "passed") {
    lines.push(`Credible assertions: ${counted(verdict.runs.length, "run")} passed.`);
  }
  console.log(lines.join("\n"));
  printWarnings(simulation.warnings);
  if (judgement.trace.success) {
    const gap = lines.at(-1) === "" ? [] : [""];
    console.log([...gap, ...effectLines(simulation), ""].join("\n"));
  }
  console.log(`${conclusionOf(batch, simulation)} Nothing was sent.`);
}

function effectLines({ sender, effects }: BatchSimulation): string[] {
  if (effects.length === 0) {
    return [`No balance, allowance or setting of the ${sender} was seen to change.`];
  }
  const lineOf = ({ subject, before, after, shownChange }: Effect): string =>
    `  ${subject}: ${before} → ${after}${shownChange ? ` (${shownChange})` : ""}`;
  return [`What changes for the ${sender}:`, ...effects.map(lineOf)];
}

function linesOf(outcome: StepOutcome): string[] {
  const { step, description, status, message, actual, expected } = outcome;
  const details = Object.entries({ message, actual, expected }).flatMap(([name, value]) =>
    value === undefined ? [] : [`       ${name.padEnd(9)}${value}`],
  );
  const inner = branchLines(outcome, "       ", ", not simulated");
  const skipped = status === "not run" ? " (not run)" : "";
  return [`${MARKS[status]} ${stepLine(step, description)}${skipped}`, ...inner, ...details];
}

function conclusionOf({ steps }: Batch, { ok, failure, gasUsed }: BatchSimulation): string {
  if (ok) return colors.green(`Every step holds, in ${gasUsed} gas.`);
  if (!failure) return colors.red("The batch violates a Credible assertion.");
  const step = steps.find(({ number }) => number === failure.step);
  const place = step
    ? `Step ${step.number} fails (${printable(step.origin)})`
    : "No step fails, but";
  return colors.red(`${place}${step ? ":" : ""} ${failure.message.replace(/\.$/, "")}.`);
}
