// The chain that the released backtest files are about. Every run of it has the same block hashes.
import { toBeHex, toQuantity } from "ethers";

import { ask } from "../../src/chain/rpc";
import { FIRST_ACCOUNT, rpcOf } from "../enforcer/support";
import { type RunningNode, startAnvil } from "../support/nodes";

export const ADOPTER = `0x${"ad".repeat(20)}`;

/** Stores the first word of its calldata in slot 0. */
const CODE = "0x5f355f5500";
const START = 1_800_000_000;

/** Blocks 1 to 4 store 1, 200, 3 and 400. */
export async function startHistory(): Promise<RunningNode> {
  const anvil = await startAnvil([
    "--timestamp",
    `${START}`,
    "--no-mining",
    "--hardfork",
    "prague",
  ]);
  const rpc = rpcOf(anvil.url);
  await ask(rpc, "anvil_setCode", ADOPTER, CODE);
  for (const [at, value] of [1, 200, 3, 400].entries()) {
    const fees = { gas: "0x20000", gasPrice: "0x77359400" };
    await ask(rpc, "eth_sendTransaction", {
      from: FIRST_ACCOUNT,
      to: ADOPTER,
      data: toBeHex(value, 32),
      ...fees,
    });
    await ask(rpc, "evm_mine", toQuantity(START + 12 * (at + 1)));
  }
  return anvil;
}
