import { CredibleError } from "../../errors";
import type { TaskAction, TaskArguments } from "../../project/task";
import { writeTextFile } from "../../project/text-file";
import { counted } from "../../report/text";
import { CREDIBLE_ASSERTIONS, isKnownDeployment, readDeployment } from "../checks/deployments";
import { describeStep, type Wording } from "../decoding/describe";
import { FORMATS } from "../formats";
import { exportBatch, writerOf } from "../formats/export";
import { EXPIRED } from "../guard/bounds";
import { guardBatch, type Guarded, type GuardOptions } from "../guard/guard";
import { hashOf, withoutOwnChecks } from "../guard/own-checks";
import { Field } from "../input/field";
import { LAST_DATE, readAddress, readInteger } from "../input/values";
import { readLaterTime, type Setting, settingFor } from "../simulation/setting";
import { simulateBatch } from "../simulation/simulate";
import { requireSender, type Step } from "../steps/batch";
import { batchOf, compileAssertions, option, optionField } from "./arguments";
import { printWarnings, stepLine } from "./print";
import { printSimulation } from "./print-simulation";

const guard: TaskAction = async (args, context) => {
  const { format, batch: read } = await batchOf(args);
  const out = option(args, "out", (field) => field.text()) ?? read.source;
  if (format !== FORMATS.safe) {
    throw new CredibleError(
      `${read.source} is a ${format.title}. Export it with --format safe, and guard that.`,
    );
  }
  const { batch, removed } = withoutOwnChecks(requireSender(read));

  await compileAssertions(context);
  const setting = await settingFor(context, (name) => optionField(args, name));
  const options = optionsOf(args, setting, removed);
  const { network } = setting;
  const plain = await simulateBatch(batch, setting);
  if (plain.simulation.sender !== "Safe") {
    throw new CredibleError(
      `${batch.from} is not a Safe on the network "${network.connection.networkName}". ` +
        "Choose the Safe with --from, and its chain with --network.",
    );
  }
  const guarded = plain.simulation.ok ? await guardBatch(batch, plain, options) : undefined;
  const final = guarded ? await simulateBatch(guarded.batch, setting) : plain;
  if (!guarded || !final.simulation.ok) {
    await printSimulation(guarded?.batch ?? batch, final, context);
    console.log("Nothing was written.");
    return 1;
  }

  const { text, warnings } = await exportBatch(guarded.batch, network, writerOf("safe"));
  await writeTextFile(out, text);
  console.log(linesOf(guarded, removed, setting.names).join("\n"));
  const lostExpiry =
    options.expires === undefined && removed.some(({ check }) => check?.message === EXPIRED)
      ? ["The batch no longer expires. To keep an end, give --expires again."]
      : [];
  printWarnings([...final.simulation.warnings, ...warnings, ...guarded.warnings, ...lostExpiry]);
  const earlier = removed.length > 0 ? `, in place of ${removed.length} earlier ones` : "";
  console.log(`Wrote ${out} with ${counted(guarded.added.length, "new check")}${earlier}.`);
  return 0;
};

function linesOf(
  { added, unbounded }: Guarded,
  removed: readonly Step[],
  wording: Wording,
): string[] {
  const section = (title: string, items: readonly string[]): string[] =>
    items.length > 0 ? ["", title, ...items.map((item) => `  - ${item}`)] : [];
  const kept = new Set(added.map(hashOf));
  const gone = removed.filter((step) => !kept.has(hashOf(step)));
  return [
    ...added.map((step) => stepLine(step.number, describeStep(step, wording))),
    ...section(
      "Earlier checks that are gone:",
      gone.map((step) => describeStep(step, wording)),
    ),
    ...section("No check bounds:", unbounded),
    "",
  ];
}

function optionsOf(args: TaskArguments, setting: Setting, removed: readonly Step[]): GuardOptions {
  const earlier = removed.map(({ to }) => to).find(isKnownDeployment);
  return {
    coin: setting.names.coin,
    deployment: option(args, "assertions", readDeployment) ?? earlier ?? CREDIBLE_ASSERTIONS,
    tolerance: option(args, "tolerance", readPercentage) ?? 0n,
    slack: option(args, "slack", readInteger) ?? 0n,
    tokenSlack: option(args, "tokenSlack", readTokenSlack) ?? new Map<string, bigint>(),
    skipUntouched: args.skipUntouched === true,
    expires: option(args, "expires", (field) => {
      const time = readLaterTime(field, setting.executionEnv.block.timestamp);
      if (time > LAST_DATE) field.fail("this time never comes. Write it in seconds.");
      return time;
    }),
  };
}

/** In hundredths of a percent. */
function readPercentage(field: Field): bigint {
  const percent = Number(/^(\d{1,3}(\.\d\d?)?)%?$/.exec(field.text().trim())?.[1]);
  if (!(percent <= 100)) field.fail("expected a percentage from 0 to 100, such as 0.5.");
  return BigInt(Math.round(percent * 100));
}

function readTokenSlack(field: Field): Map<string, bigint> {
  const slack = new Map<string, bigint>();
  for (const pair of field.text().split(",")) {
    const [token, amount, surplus] = pair.split("=").map((text) => Field.of(text, field.place));
    if (!token || !amount || surplus) {
      field.fail(
        "expected TOKEN=AMOUNT, such as 0xA0b8…eB48=5e6, with commas only between tokens.",
      );
    }
    const address = readAddress(token);
    if (slack.has(address)) field.fail(`${address} is given twice. Remove one.`);
    slack.set(address, readInteger(amount));
  }
  return slack;
}

export default guard;
