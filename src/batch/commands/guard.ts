import { CredibleError } from "../../errors";
import type { TaskAction } from "../../project/task";
import { writeTextFile } from "../../project/text-file";
import { counted } from "../../report/text";
import { CREDIBLE_ASSERTIONS, readDeployment } from "../checks/deployments";
import { describeStep } from "../decoding/describe";
import { exportBatch, writerOf } from "../formats/export";
import { FORMATS } from "../formats";
import { guardBatch } from "../guard/guard";
import type { Field } from "../input/field";
import { settingFor } from "../simulation/setting";
import { simulateBatch } from "../simulation/simulate";
import { batchOf, compileAssertions, option } from "./arguments";
import { printWarnings, stepLine } from "./print";
import { printSimulation } from "./print-simulation";

const guard: TaskAction = async (args, context) => {
  const { format, batch } = await batchOf(args);
  const out = option(args, "out", (field) => field.text()) ?? batch.source;
  const deployment = option(args, "assertions", readDeployment) ?? CREDIBLE_ASSERTIONS;
  const tolerance = option(args, "tolerance", readPercentage) ?? 0n;
  if (format !== FORMATS.safe) {
    throw new CredibleError(
      `${batch.source} is a ${format.title}. Export it with --format safe, and guard that.`,
    );
  }

  await compileAssertions(context);
  const setting = await settingFor(context);
  const { network } = setting;
  const plain = await simulateBatch(batch, setting);
  if (plain.simulation.sender !== "Safe") {
    throw new CredibleError(
      `${batch.from} is not a Safe on the network "${network.connection.networkName}". ` +
        "Choose the Safe with --from, and its chain with --network.",
    );
  }
  const guarded = plain.simulation.ok
    ? await guardBatch(batch, plain, { deployment, tolerance })
    : undefined;
  const final = guarded ? await simulateBatch(guarded.batch, setting) : plain;
  if (!guarded || !final.simulation.ok) {
    await printSimulation(guarded?.batch ?? batch, final, context);
    console.log("Nothing was written.");
    return 1;
  }

  const { text, warnings } = await exportBatch(guarded.batch, network, writerOf("safe"));
  await writeTextFile(out, text);
  for (const step of guarded.added) {
    console.log(stepLine(step.number, describeStep(step, setting.names.find)));
  }
  printWarnings([...final.simulation.warnings, ...warnings, ...guarded.changes]);
  console.log(`Wrote ${out} with ${counted(guarded.added.length, "new check")}.`);
  return 0;
};

/** In hundredths of a percent. */
function readPercentage(field: Field): bigint {
  const percent = Number(/^(\d{1,3}(\.\d\d?)?)%?$/.exec(field.text().trim())?.[1]);
  if (!(percent <= 100)) field.fail("expected a percentage from 0 to 100, such as 0.5.");
  return BigInt(Math.round(percent * 100));
}

export default guard;
