import { isHexString } from "ethers";

import { ask, type Rpc } from "../../chain/rpc";
import { messageOf } from "../../errors";

export interface CallResult {
  readonly success: boolean;
  /** The return data, or the revert data if the node gives it. */
  readonly data: string;
}

/** An `eth_call` whose revert is a result. Any other fault of the node is thrown. */
export async function callNode(rpc: Rpc, to: string, data: string): Promise<CallResult> {
  try {
    return { success: true, data: await ask<string>(rpc, "eth_call", { to, data }, "latest") };
  } catch (error) {
    // Nodes put the revert data in `data`, or one level further down.
    const outer = (error as { data?: unknown }).data;
    const revertData = [outer, (outer as { data?: unknown } | null)?.data].find((data) =>
      isHexString(data),
    );
    if (revertData === undefined && !/revert|opcode|out of gas/i.test(messageOf(error)))
      throw error;
    return { success: false, data: revertData ?? "0x" };
  }
}
