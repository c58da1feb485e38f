import path from "node:path";
import { setTimeout } from "node:timers/promises";

import { fetchBlock } from "../../chain/block";
import type { Address, Hex } from "../../chain/hex";
import { recentAccounts } from "../../chain/recent-accounts";
import { ask, type Rpc } from "../../chain/rpc";
import { CredibleError, messageOf } from "../../errors";
import type { Connection, TaskContext } from "../../project/context";
import { isRecord } from "../../registration/fields";
import { printable } from "../../report/text";
import { BaseChain, type ChainSettings } from "../execution/base-chain";
import type { FuzzOptions } from "../types";
import { loadSetup, type SetupFunction } from "./load-module";
import { checkSetup, type ResolvedSetup, resolveSetup } from "./resolve-setup";

/** A set-up that has run, with all that a search or a replay on it needs. */
export interface Campaign {
  readonly context: TaskContext;
  readonly chain: BaseChain;
  readonly setup: ResolvedSetup;
  /** Absolute; absent when the set-up was not given as a path. */
  readonly setupFile?: string;
}

/** How long a node gets to mine what the set-up sent: five seconds. */
const MINING_POLLS = 100;
const POLL_MILLISECONDS = 50;

/** The networks on which a set-up, a search or a replay is under way. */
const busy = new WeakSet<Rpc>();

async function connect(context: TaskContext): Promise<Connection> {
  const connection = await context.connect();
  if (await connection.isDevelopment()) return connection;
  throw new CredibleError(
    `The network "${connection.networkName}" is not a development network, and a set-up sends real transactions. ` +
      "Fuzz on the in-process network, a Hardhat node or anvil; each can fork this one.",
  );
}

/** A set-up that was written for Hardhat 2 fails on Hardhat 3 with no word of why. */
function remedyFor(cause: unknown, hre: unknown): string[] {
  const hasConnections = isRecord(hre) && isRecord(hre.network) && "create" in hre.network;
  if (!hasConnections || !(cause instanceof TypeError) || !cause.message.includes("undefined"))
    return [];
  return [
    "On Hardhat 3, ethers and viem come from a connection: const { ethers, credible } = await hre.network.create();",
  ];
}

async function runSetup(setup: SetupFunction, hre: unknown, file?: string): Promise<unknown> {
  try {
    return await setup(hre);
  } catch (cause) {
    const frames = cause instanceof Error && file ? (cause.stack?.split("\n") ?? []) : [];
    const place = frames.find(
      (line) => /^\s+at /.test(line) && line.includes(path.basename(file!)),
    );
    const lines = `${messageOf(cause)}${place ? `\n${place}` : ""}`.split("\n");
    lines.push(...remedyFor(cause, hre));
    throw new CredibleError(`The set-up failed: ${lines.map(printable).join("\n")}`, { cause });
  }
}

/** anvil answers a send before it has mined it, and a search would start without that transaction. */
async function untilMined({ provider, isLocal }: Connection): Promise<void> {
  for (let polls = 0; (await fetchBlock(provider, "pending")).transactions.length > 0; polls++) {
    if (isLocal || polls === MINING_POLLS) {
      throw new CredibleError(
        "Transactions still wait in the mempool after the set-up. Have them mined before it returns.",
      );
    }
    await setTimeout(POLL_MILLISECONDS);
  }
}

/** Runs `work`, and leaves the network as it was. Two at once would undo each other's set-ups. */
async function withSnapshot<Result>(
  { direct }: Connection,
  work: () => Promise<Result>,
): Promise<Result> {
  if (busy.has(direct)) {
    throw new CredibleError(
      "The fuzzer is already running on this network. Await one search before you start the next.",
    );
  }
  busy.add(direct);
  try {
    const snapshot = await ask<Hex>(direct, "evm_snapshot");
    return await work().finally(() => ask(direct, "evm_revert", snapshot));
  } finally {
    busy.delete(direct);
  }
}

/** Runs the set-up and then `work`, and leaves the network as it was. */
export async function withCampaign<Result>(
  given: FuzzOptions["setup"],
  settings: ChainSettings,
  context: TaskContext,
  work: (campaign: Campaign) => Promise<Result>,
): Promise<Result> {
  const { project, hre } = context;
  return withSnapshot(await connect(context), async () => {
    const setupFile = typeof given === "string" ? path.resolve(project.root, given) : undefined;
    const loaded = setupFile === undefined ? given : await loadSetup(setupFile, project.root);
    const result = typeof loaded === "function" ? await runSetup(loaded, hre, setupFile) : loaded;

    // On a host with many connections, the set-up has opened its own.
    const connection = await connect(context);
    await untilMined(connection);
    const checked = checkSetup(result);
    const { every = [] } = await connection.assertionSet();
    const needsInstances = checked.targets === undefined && every.length > 0;
    const inUse = needsInstances ? await recentAccounts(connection.direct) : new Set<Address>();
    const chain = await BaseChain.open(connection, settings);
    try {
      if (chain.assertionSet.registrations.length + every.length === 0) {
        throw new CredibleError(
          "No assertion is registered, so nothing could be found. Call credible.register in the set-up.",
        );
      }
      const setup = await resolveSetup(checked, inUse, chain, project);
      return await work({ context, chain, setup, setupFile });
    } finally {
      await chain.close();
    }
  });
}
