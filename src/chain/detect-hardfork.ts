import { CredibleError, messageOf } from "../errors";
import { fetchBlock } from "./block";
import { isAmsterdamHeader } from "./header-fields";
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

const EXECUTION_FAILURE =
  /opcode|(invalid|bad)[ _]?(fe|instruction|jump|operation)|not ?activated|revert|evm error|vm execution error/i;

/** Whether a node's error says that it ran the code, and the code failed. */
export function isExecutionFailure(message: string): boolean {
  return EXECUTION_FAILURE.test(message);
}

/** The newest hardfork, from Shanghai to Osaka, whose code the node's EVM accepts at a block. */
export async function probeHardfork(rpc: Rpc, block: string): Promise<Hardfork | undefined> {
  for (const [hardfork, data] of PROBES) {
    try {
      if ((await ask(rpc, "eth_call", { data, gas: "0x186a0" }, block)) === "0x00") return hardfork;
    } catch (error) {
      // A node that is merely unwell must not be taken for an older one.
      if (!isExecutionFailure(messageOf(error))) throw error;
    }
  }
  return undefined;
}

function unsupported(hardfork: string): CredibleError {
  return new CredibleError(
    `This network runs ${hardfork}, on which transactions cannot be judged. ` +
      "Use a network on Shanghai, Cancun, Prague or Osaka.",
  );
}

/** The probes would take Amsterdam for Osaka. */
export function refuseAmsterdam(header: object): void {
  if (isAmsterdamHeader(header)) throw unsupported('the hardfork "amsterdam"');
}

/** Finds the hardfork of a node's latest block by what its EVM accepts; headers vary by chain. */
export async function detectHardfork(rpc: Rpc): Promise<Hardfork> {
  refuseAmsterdam(await fetchBlock(rpc, "latest"));
  const hardfork = await probeHardfork(rpc, "latest");
  if (hardfork) return hardfork;
  throw unsupported("a hardfork older than Shanghai");
}
