import { Interface } from "ethers";
import { z } from "zod";

import { checksummed } from "../../chain/checksum";
import { type Address, toQuantity } from "../../chain/hex";
import { CredibleError } from "../../errors";
import { RangeSplitter } from "../discovery/range-splitter";
import type { Client } from "../node/client";
import { ADDRESS, askFor, BYTES, COUNT, HASH } from "../node/shapes";
import { decodeEvent, type OracleEvent, TOPICS } from "./events";
import { assertionsOf, type PublishedAssertion } from "./windows";

/** The oracles of production, by chain id. */
const ORACLES: Readonly<Record<number, Address>> = {
  1: "0x14386af70e91dfe12ac6243d4b5e087870d7f14d",
  59144: "0x984ed2269cdcc0e105675b4a16120bc0531bb218",
};

/** What these hold only reports. */
const ALERTING: readonly Address[] = [
  "0xde55f19430b3ec5fa7e5978b49e4467e74c4175b",
  "0x4201952f6f052c2ad1500393481989a2e18f404b",
];

const VIEWS = new Interface([
  "function getAssertionCount(address) view returns (uint16)",
  "function ASSERTION_TIMELOCK_BLOCKS() view returns (uint256)",
]);

const LOG = z.object({
  address: ADDRESS,
  topics: z.array(HASH),
  data: BYTES,
  blockNumber: COUNT,
  logIndex: COUNT,
});

const FORK = z.object({ forkedNetwork: z.object({ chainId: COUNT }) });

export interface OracleQuery {
  readonly adopter: Address;
  /** By default that of the chain, or of the chain that is forked. */
  readonly oracle?: Address;
  /** Where the search for events begins. Default: 0. */
  readonly fromBlock?: number;
}

/** What an oracle had been told of an adopter by some block. */
export interface Published {
  readonly oracle: Address;
  readonly assertions: readonly PublishedAssertion[];
  readonly resets: readonly OracleEvent[];
  readonly warnings: readonly string[];
}

async function defaultOracle(rpc: Client): Promise<Address> {
  const chainId = await askFor(rpc, COUNT, "eth_chainId");
  const fork = async (): Promise<number> =>
    (await askFor(rpc, FORK, "hardhat_metadata")).forkedNetwork.chainId;
  const oracle = ORACLES[chainId] ?? ORACLES[await fork().catch(() => chainId)];
  if (oracle !== undefined) return oracle;
  throw new CredibleError(
    `We know of no State Oracle on chain ${chainId}. Choose another network, or give the oracle's address (--oracle).`,
  );
}

async function eventsOf(
  rpc: Client,
  oracle: Address,
  fromBlock: number,
  toBlock: number,
): Promise<OracleEvent[]> {
  // The node cannot filter by adopter, which version 1 does not index.
  const logs = await new RangeSplitter().collect({ fromBlock, toBlock }, (piece) =>
    askFor(rpc, z.array(LOG), "eth_getLogs", {
      fromBlock: toQuantity(piece.fromBlock),
      toBlock: toQuantity(piece.toBlock),
      address: oracle,
      topics: [TOPICS],
    }),
  );
  return logs
    .sort((a, b) => a.blockNumber - b.blockNumber || a.logIndex - b.logIndex)
    .map(decodeEvent);
}

/**
 * Reads an adopter's assertions from the oracle's events up to `toBlock`, and holds them against the
 * oracle's own count: a node that has pruned its logs gives too few without an error.
 * @param firstJudged The first block for which the caller needs to know what was active.
 */
export async function readPublished(
  rpc: Client,
  query: OracleQuery,
  toBlock: number,
  firstJudged = toBlock,
): Promise<Published> {
  const { adopter, oracle = await defaultOracle(rpc), fromBlock = 0 } = query;
  async function view(name: string, ...args: unknown[]): Promise<number> {
    const call = { to: oracle, data: VIEWS.encodeFunctionData(name, args) };
    const answer = await askFor(rpc, BYTES, "eth_call", call, toQuantity(toBlock));
    if (answer.length === 66) return Number(answer);
    throw new CredibleError(
      `${checksummed(oracle)} is no State Oracle at block ${toBlock}. Check the address and the network.`,
    );
  }

  const count = await view("getAssertionCount", adopter);
  const events = (await eventsOf(rpc, oracle, fromBlock, toBlock)).filter(
    (event) => event.adopter === adopter,
  );
  const assertions = assertionsOf(events);
  const open = assertions?.filter(({ windows }) => windows.at(-1)!.deactivationBlock === undefined);
  if (assertions === undefined || open!.length !== count) {
    throw new CredibleError(
      `The oracle's events from block ${fromBlock} on do not add up to the ${count} that it counts for ` +
        `${checksummed(adopter)}. Start at an earlier block, or use a node that keeps all logs.`,
    );
  }

  const warnings: string[] = [];
  if (fromBlock > 0 && fromBlock + (await view("ASSERTION_TIMELOCK_BLOCKS")) > firstJudged) {
    warnings.push(
      `An assertion that was added and removed before block ${fromBlock} may still have been active in ` +
        `block ${firstJudged}, and is not listed. Start at an earlier block.`,
    );
  }
  if (ALERTING.includes(oracle))
    warnings.push(
      "This is an alerting oracle. In production its assertions only report, and stop nothing.",
    );
  return {
    oracle,
    assertions,
    resets: events.filter(({ name }) => name === "StorageReset"),
    warnings,
  };
}
