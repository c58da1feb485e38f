import type { TaskAction } from "../../project/task";
import { coinOf } from "../decoding/coins";
import { describeBatch, describeFacts } from "../decoding/describe";
import { namesIn } from "../decoding/known-functions";
import { batchOf, optionField } from "./arguments";
import { printWarnings, stepLines, warningsAbout } from "./print";

const decode: TaskAction = async (args, context) => {
  const { format, batch } = await batchOf(args);
  const { find, warnings } = await namesIn(context.project, optionField(args, "abi"));
  const head = [...describeFacts({ Format: format.title }), ...describeBatch(batch)];
  console.log([...head, "", ...stepLines(batch, { find, coin: coinOf(batch.chainId) })].join("\n"));
  printWarnings([...warnings, ...warningsAbout(batch)]);
  return 0;
};

export default decode;
