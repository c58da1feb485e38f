import { dataLength } from "ethers";

import { CredibleError } from "../../errors";
import type { TaskAction, TaskArguments } from "../../project/task";
import { counted } from "../../report/text";
import { cautionAboutLibrary } from "../abi/multi-send";
import { CALL } from "../abi/safe";
import { coinOf } from "../decoding/coins";
import { describeFacts } from "../decoding/describe";
import { namesIn } from "../decoding/known-functions";
import { FORMATS } from "../formats";
import { readAddress, readInteger } from "../input/values";
import { inspectNetwork } from "../network/network";
import { hashOffline, hashOnNetwork, readSafeVersion } from "../signing/safe-hashes";
import { requireSender, type SentBatch } from "../steps/batch";
import { batchOf, option, optionField } from "./arguments";
import { printWarnings, stepLines, warningsAbout } from "./print";

const hash: TaskAction = async (args, context) => {
  const batch = await safeBatchOf(args);
  const nonce = option(args, "nonce", readInteger);
  const version = option(args, "safeVersion", readSafeVersion);
  const names = await namesIn(context.project, optionField(args, "abi"));
  const transaction = version
    ? hashOffline(batch, version, nonce)
    : await hashOnNetwork(batch, await inspectNetwork(await context.connect()), nonce);

  const { call, chainId } = transaction;
  const terms = describeFacts({
    Safe: `${batch.from}, version ${transaction.version}`,
    Chain: String(chainId),
    Nonce: String(transaction.nonce),
    To: call.to,
    Value: String(call.value),
    Data: counted(dataLength(call.data), "byte"),
    Operation: call.operation === CALL ? "0 (call)" : "1 (delegatecall)",
    Gas: "safeTxGas, baseGas, gasPrice, gasToken and refundReceiver are all 0",
  });
  const hashes = describeFacts({
    "Domain hash": transaction.domainHash,
    "Message hash": transaction.messageHash,
    safeTxHash: transaction.safeTxHash,
  });
  const steps = stepLines(batch, { find: names.find, coin: coinOf(chainId) });
  console.log([...terms, "", ...steps, "", ...hashes].join("\n"));
  printWarnings([
    ...names.warnings,
    ...warningsAbout({ ...batch, chainId }),
    ...transaction.warnings,
  ]);
  return 0;
};

/** The batch, with the chain and the library that the options give. */
async function safeBatchOf(args: TaskArguments): Promise<SentBatch> {
  const { format, batch } = await batchOf(args);
  if (format === FORMATS.governor || format === FORMATS.timelock) {
    throw new CredibleError(
      `${batch.source} is a ${format.title}, and no Safe signs its calls. Hash the Safe file ` +
        "that proposes or schedules it.",
    );
  }
  const chainId = option(args, "chainId", (field) => {
    const given = readInteger(field);
    if ((batch.chainId ?? given) !== given) field.fail(`the file is for chain ${batch.chainId}.`);
    return given;
  });
  const library = option(args, "multiSend", readAddress);
  return requireSender({
    ...batch,
    chainId: chainId ?? batch.chainId,
    multiSend: library ?? batch.multiSend,
    warnings: [...batch.warnings, ...(library ? cautionAboutLibrary(library, "--multi-send") : [])],
  });
}

export default hash;
