import type { TaskAction } from "../../project/task";
import { cautionsAbout } from "../steps/cautions";
import { isKnownDeployment } from "../checks/deployments";
import { describeBatch, describeStep } from "../decoding/describe";
import { namesIn } from "../decoding/known-functions";
import { batchOf } from "./arguments";
import { printWarnings, stepLine } from "./print";

const decode: TaskAction = async (args, context) => {
  const { format, batch } = await batchOf(args);
  const { find } = await namesIn(context.project);
  const steps = batch.steps.map((step) => stepLine(step.number, describeStep(step, find)));
  console.log(
    [`${"Format:".padEnd(14)}${format.title}`, ...describeBatch(batch), "", ...steps].join("\n"),
  );

  const unknown = batch.steps
    .filter(({ check, to }) => check && !isKnownDeployment(to))
    .map(
      ({ to }) =>
        `${to} is not a known Assertions address. Its checks pass if it has no code, and it is ` +
        "called with the sender's authority. Verify its code.",
    );
  printWarnings([...batch.warnings, ...cautionsAbout(batch), ...unknown]);
  return 0;
};

export default decode;
