import fs from "node:fs";

import { Interface, JsonRpcProvider, toQuantity } from "ethers";

export const CHAIN_ID = 777;

/**
 * Mines the history that Backtest.t.sol and Forks.t.sol describe, on a node that mines only when asked, so that
 * nothing has to wait for a block. Gives the variables that they read.
 */
export async function makeHistory(url: string, vaultArtifact: string) {
  const { abi, bytecode } = JSON.parse(fs.readFileSync(vaultArtifact, "utf8"));
  const provider = new JsonRpcProvider(url, CHAIN_ID, { staticNetwork: true });
  try {
    const [from] = await provider.send("eth_accounts", []);
    const send = (fields: object): Promise<string> =>
      provider.send("eth_sendTransaction", [{ from, gas: toQuantity(2_000_000), ...fields }]);
    const mine = async (fields: object): Promise<string> => {
      const hash = await send(fields);
      await provider.send("evm_mine", []);
      return hash;
    };
    const creation = await mine({ data: bytecode });
    const { contractAddress: to } = await provider.send("eth_getTransactionReceipt", [creation]);
    const call = (name: string, args: unknown[], value = "0x0", deliver = mine) =>
      deliver({ to, value, data: new Interface(abi).encodeFunctionData(name, args) });
    await call("deposit", [], "0x1");
    await call("setTotal", [1]);
    const violation = await call("setTotal", [200]);
    await call("fail", [0]);
    await call("setTotal", [300], "0x0", send);
    const second = await call("setTotal", [400]);
    return { RPC_URL: url, VAULT: to, VIOLATION: violation, SECOND_IN_BLOCK: second };
  } finally {
    provider.destroy();
  }
}
