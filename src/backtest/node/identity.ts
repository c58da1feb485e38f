import { z } from "zod";

import { isDevelopmentClient } from "../../chain/development";
import type { Rpc } from "../../chain/rpc";
import { ifServed } from "./errors";
import { askFor, COUNT } from "./shapes";

const METADATA = z.object({
  instanceId: z.string(),
  forkedNetwork: z.object({ chainId: COUNT, forkBlockNumber: COUNT }).nullish(),
});

const OP_HARDFORK =
  /^(bedrock|regolith|canyon|ecotone|fjord|granite|holocene|isthmus|jovian|karst|interop)$/i;

/** What Hardhat or anvil says of itself. */
export type Development = z.infer<typeof METADATA> & { readonly isOpStack: boolean };

export interface NodeIdentity {
  /** Its answer to `web3_clientVersion`, or empty. */
  readonly client: string;
  readonly development?: Development;
}

export async function identify(rpc: Rpc): Promise<NodeIdentity> {
  const client = (await ifServed(askFor(rpc, z.string(), "web3_clientVersion"))) ?? "";
  if (!isDevelopmentClient(client)) return { client };
  const metadata = await ifServed(askFor(rpc, METADATA, "hardhat_metadata"));
  if (metadata === undefined) return { client };
  const info = await ifServed(askFor(rpc, z.object({ hardFork: z.string() }), "anvil_nodeInfo"));
  const isOpStack = OP_HARDFORK.test(info?.hardFork ?? "");
  return { client, development: { ...metadata, isOpStack } };
}
