import fs from "node:fs";

import { Interface, JsonRpcProvider, toQuantity } from "ethers";

/**
 * Mines the history that Backtest.t.sol describes, on a node that mines only when asked, so that
 * nothing has to wait for a block. Gives the variables that the file reads.
 */
export async function makeHistory(url: string, vaultArtifact: string) {
  const { abi, bytecode } = JSON.parse(fs.readFileSync(vaultArtifact, "utf8"));
  const provider = new JsonRpcProvider(url, 31337, { staticNetwork: true });
  try {
    const [from] = await provider.send("eth_accounts", []);
    const mine = async (fields: object): Promise<string> => {
      const transaction = { from, gas: toQuantity(2_000_000), ...fields };
      const hash = await provider.send("eth_sendTransaction", [transaction]);
      await provider.send("evm_mine", []);
      return hash;
    };
    const creation = await mine({ data: bytecode });
    const { contractAddress: to } = await provider.send("eth_getTransactionReceipt", [creation]);
    const call = (name: string, args: unknown[], value = "0x0") =>
      mine({ to, value, data: new Interface(abi).encodeFunctionData(name, args) });
    await call("deposit", [], "0x1");
    await call("setTotal", [1]);
    const violation = await call("setTotal", [200]);
    await call("fail", [0]);
    return { RPC_URL: url, VAULT: to, VIOLATION: violation };
  } finally {
    provider.destroy();
  }
}
