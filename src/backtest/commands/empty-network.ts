import type { Hex } from "../../chain/hex";
import { ask } from "../../chain/rpc";
import type { TaskContext } from "../../project/context";
import { warningText } from "../output/terminal";

/** Without --network a command reads a chain that has just begun, and its errors would blame all else. */
export async function warnOfEmptyNetwork(rpcUrl: unknown, context: TaskContext): Promise<void> {
  if (rpcUrl !== undefined) return;
  const { isLocal, direct, networkName } = await context.connect();
  if (!isLocal || BigInt(await ask<Hex>(direct, "eth_blockNumber")) > 0n) return;
  console.error(
    warningText(
      `The network "${networkName}" starts empty with each command. Choose a chain with --network or --rpc-url.`,
    ),
  );
}
