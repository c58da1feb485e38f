// Finds out the rules of a block by trying the node's EVM.
import { z } from "zod";

import { probeHardfork } from "../../chain/detect-hardfork";
import { toAddress, toWord } from "../../chain/hex";
import { type Hardfork, HARDFORKS, isAtLeast } from "../../chain/rules";
import { CredibleError } from "../../errors";
import type { Archive } from "../node/archive";
import type { Client } from "../node/client";
import { ifServed, NodeError } from "../node/errors";
import { askFor, BYTES } from "../node/shapes";
import type { ForkRules } from "./schedules";

const FORK_RULES = z.object({ hardfork: z.enum(HARDFORKS), rip7212: z.boolean() });

const P256_VERIFY = toAddress(0x100n);
/** A hash, a valid signature of it, and the public key. */
const P256_SAMPLE = [
  "0x",
  "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855",
  "8fe2aa4119fef97e84636917452d6811771e7c86234a8019d14c52e97860bd20",
  "cb5a2b8a2812a1855369041f246779c69be16410b58abed36547890b87474f23",
  "7640f2cc9308d42c9d5a120855a165fd7244c8122aee5d5224b3f56c8be3357f",
  "2f41fbc0e6f8bc1013546352600a107673b08d055a57a392c4d370226a7451ea",
].join("");

async function hardforkAt(rpc: Client, block: string): Promise<Hardfork> {
  function notFound(reason: string): never {
    throw new CredibleError(
      `The chain's hardfork could not be found out. ${reason} Name it with --hardfork.`,
    );
  }
  const hardfork = await probeHardfork(rpc, block).catch((error: unknown) => {
    if (!(error instanceof NodeError)) throw error;
    return notFound(error.message);
  });
  return hardfork ?? notFound("It is older than Shanghai.");
}

/** A contract that was put at the precompile's address is replayed as any other. */
async function hasP256(rpc: Client, block: string): Promise<boolean> {
  const call = { to: P256_VERIFY, data: P256_SAMPLE };
  return (
    (await ifServed(askFor(rpc, BYTES, "eth_call", call, block))) === toWord(1n) &&
    (await askFor(rpc, BYTES, "eth_getCode", P256_VERIFY, block)) === "0x"
  );
}

/**
 * @param subject What the answer holds for: a block's hash, or a development node's id.
 * @param chosen The hardfork that the user named, which is then not tried.
 */
export async function probeFork(
  { rpc, cache }: Archive,
  subject: string,
  block: string,
  chosen?: Hardfork,
): Promise<ForkRules> {
  const key = ["era", subject, chosen].join();
  const known = await cache.read(key, FORK_RULES);
  if (known) return known;
  const hardfork = chosen ?? (await hardforkAt(rpc, block));
  const forkRules = {
    hardfork,
    rip7212: !isAtLeast(hardfork, "osaka") && (await hasP256(rpc, block)),
  };
  await cache.write(key, forkRules);
  return forkRules;
}
