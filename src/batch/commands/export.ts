import fs from "node:fs/promises";

import { CredibleError } from "../../errors";
import type { TaskAction } from "../../project/task";
import { writeTextFile } from "../../project/text-file";
import { counted } from "../../report/text";
import { exportBatch, writerOf } from "../formats/export";
import { inspectNetwork } from "../network/network";
import { batchOf, requiredOption } from "./arguments";
import { printWarnings } from "./print";

const exportCommand: TaskAction = async (args, context) => {
  const writer = writerOf(requiredOption(args, "format", "safe"));
  const out = requiredOption(args, "out", "batch.json");
  const { batch } = await batchOf(args);
  if ((await fs.realpath(out).catch(() => out)) === (await fs.realpath(batch.source))) {
    throw new CredibleError(`--out would overwrite ${batch.source} itself. Name another file.`);
  }

  const { multiSend, description, delay, predecessor, salt } = args as Record<string, string>;
  const options = { multiSend, description, delay, predecessor, salt };
  const network = await inspectNetwork(await context.connect());
  const { text, chainId, warnings } = await exportBatch(batch, network, writer, options);
  await writeTextFile(out, text);

  printWarnings(warnings);
  const checks = batch.steps.filter(({ check }) => check).length;
  const content = `${counted(batch.steps.length - checks, "call")} and ${counted(checks, "check")}`;
  console.log(`Wrote ${out}: ${content} for chain ${chainId}.`);
  return 0;
};

export default exportCommand;
