import { CredibleError, messageOf } from "../errors";
import { ask, type Rpc } from "./rpc";
import type { Hardfork } from "./rules";

/** Creation code that runs only from its hardfork on, and then returns the single byte 0x00. */
const PROBES: readonly (readonly [Hardfork, string])[] = [
  // CLZ
  ["osaka", "0x5f1e5060015ff3"],
  // The BLS12-381 precompile 0x0b fails on empty input, where an empty account would succeed.
  ["prague", "0x5f5f5f5f600b6103e8fa60115760015ff35bfe"],
  // TLOAD
  ["cancun", "0x5f5c5060015ff3"],
  // PUSH0
  ["shanghai", "0x60015ff3"],
];

const EXECUTION_FAILURE = /opcode|invalid ?(fe|instruction|jump)|not ?activated|revert|evm error/i;

/** Finds the hardfork of a node's latest block by what its EVM accepts; headers vary by chain. */
export async function detectHardfork(rpc: Rpc): Promise<Hardfork> {
  for (const [hardfork, data] of PROBES) {
    try {
      if ((await ask(rpc, "eth_call", { data, gas: "0x186a0" }, "latest")) === "0x00") {
        return hardfork;
      }
    } catch (error) {
      // A node that is merely unwell must not be taken for an older one.
      if (!EXECUTION_FAILURE.test(messageOf(error))) throw error;
    }
  }
  throw new CredibleError(
    "This network runs a hardfork older than Shanghai, on which transactions cannot be judged. " +
      "Use a network on Shanghai, Cancun, Prague or Osaka.",
  );
}
