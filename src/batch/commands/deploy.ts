import type { TaskAction } from "../../project/task";
import { CREDIBLE_ASSERTIONS } from "../checks/deployments";
import { deployAssertions } from "../network/deploy";
import { readAddress } from "../input/values";
import { inspectNetwork } from "../network/network";
import { option } from "./arguments";
import { printWarnings } from "./print";

const deploy: TaskAction = async (args, context) => {
  const from = option(args, "from", readAddress);
  const network = await inspectNetwork(await context.connect());
  const hash = await deployAssertions(network, from);
  const place = `${CREDIBLE_ASSERTIONS} on chain ${network.chainId}`;
  console.log(
    hash ? `Deployed Assertions at ${place}, in ${hash}.` : `Assertions is already at ${place}.`,
  );
  if (network.development) {
    const name = network.connection.networkName;
    printWarnings([`"${name}" is a development network: the contract lasts only while it runs.`]);
  }
  return 0;
};

export default deploy;
