import { setTimeout as sleep } from "node:timers/promises";

import { concat } from "ethers";

import { ask } from "../../chain/rpc";
import { CredibleError, messageOf } from "../../errors";
import { CREATE2_FACTORY, CREDIBLE_ASSERTIONS, SALT } from "../checks/deployments";
import { ASSERTIONS_CODE } from "./verify-deployment";
import compiled from "../contracts/compiled.json";
import type { Network } from "./network";

/** The factory's runtime code: CREATE2 of the calldata, whose first word is the salt. */
const FACTORY_CODE =
  "0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffe03601600081602082378035828234f58015156039578182fd5b8082525050506014600cf3";

const POLL_MILLISECONDS = 1000;
const PATIENCE_MILLISECONDS = 10 * 60 * 1000;

/** Puts our Assertions at its address. Resolves to the transaction's hash, if one was needed. */
export async function deployAssertions(
  network: Network,
  from?: string,
): Promise<string | undefined> {
  const { provider, networkName } = network.connection;
  const codeAt = (address: string): Promise<string> =>
    ask<string>(provider, "eth_getCode", address, "latest");

  if ((await codeAt(CREDIBLE_ASSERTIONS)) === ASSERTIONS_CODE) return undefined;
  if ((await codeAt(CREATE2_FACTORY)) === "0x") {
    if (!network.development) {
      throw new CredibleError(
        `Chain ${network.chainId} lacks the deterministic deployment proxy ${CREATE2_FACTORY}. ` +
          "Deploy that first, or deploy hardhat-credible/contracts/Assertions.sol yourself and " +
          'give its address as "assertions".',
      );
    }
    await ask(provider, "hardhat_setCode", CREATE2_FACTORY, FACTORY_CODE);
  }

  const sender = from ?? (await ask<string[]>(provider, "eth_accounts"))[0];
  if (sender === undefined) {
    throw new CredibleError(`The network "${networkName}" has no account. Add one to its config.`);
  }
  const data = concat([SALT, compiled.Assertions.bytecode]);
  const transaction = { from: sender, to: CREATE2_FACTORY, data };
  const hash = await ask<string>(provider, "eth_sendTransaction", transaction).catch((cause) => {
    throw new CredibleError(`${sender} could not send the deployment: ${messageOf(cause)}`, {
      cause,
    });
  });

  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  while (!(await ask(provider, "eth_getTransactionReceipt", hash))) {
    if (Date.now() > deadline) {
      throw new CredibleError(`${hash} is still not mined. Once it is, run this again to confirm.`);
    }
    await sleep(POLL_MILLISECONDS);
  }
  if ((await codeAt(CREDIBLE_ASSERTIONS)) !== ASSERTIONS_CODE) {
    throw new CredibleError(
      `${hash} was mined, but ${CREDIBLE_ASSERTIONS} does not hold the Assertions code. ` +
        "Check its gas limit, and that this chain derives CREATE2 addresses as Ethereum does.",
    );
  }
  return hash;
}
