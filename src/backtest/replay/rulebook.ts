import { z } from "zod";

import { detectHardfork } from "../../chain/detect-hardfork";
import { isDevelopmentClient } from "../../chain/development";
import type { Rpc } from "../../chain/rpc";
import { type Hardfork, HARDFORKS, isAtLeast, type Rules } from "../../chain/rules";
import { CredibleError } from "../../errors";
import type { Archive } from "../node/archive";
import { NodeError } from "../node/errors";
import { askFor, COUNT, type Header } from "../node/shapes";
import { type Era, type Family, SCHEDULES } from "./schedules";

/** How one block was executed. */
export interface BlockRules {
  readonly rules: Rules;
  readonly family: Family;
  /** Mined by Hardhat or anvil, which may have lifted the limit on code size. */
  readonly development: boolean;
}

const METADATA = z.object({
  instanceId: z.string(),
  forkedNetwork: z.object({ chainId: COUNT, forkBlockNumber: COUNT }).nullish(),
});

/** What a development node says of itself. */
type Development = z.infer<typeof METADATA> & { readonly hardFork?: string };

const OP_BEFORE_FJORD = /^(bedrock|regolith|canyon|ecotone)$/i;
const OP_SINCE_FJORD = /^(fjord|granite|holocene|isthmus|jovian|karst|interop)$/i;

/** Nothing from any other kind of node. One that is merely unwell still throws. */
async function ifServed<Answer>(question: Promise<Answer>): Promise<Answer | undefined> {
  return question.catch((error: unknown) => {
    if (error instanceof NodeError && error.isRefusal) return undefined;
    throw error;
  });
}

async function developmentOf(rpc: Rpc): Promise<Development | undefined> {
  const client = await ifServed(askFor(rpc, z.string(), "web3_clientVersion"));
  if (!isDevelopmentClient(client ?? "")) return undefined;
  const metadata = await ifServed(askFor(rpc, METADATA, "hardhat_metadata"));
  if (metadata === undefined) return undefined;
  const info = askFor(rpc, z.object({ hardFork: z.string() }), "anvil_nodeInfo");
  return { ...metadata, ...(await ifServed(info)) };
}

/** Assertions are compiled today, so even on an old block they need PUSH0, MCOPY and TSTORE. */
export function assertionRulesOf(rules: Rules): Rules {
  return isAtLeast(rules.hardfork, "cancun") ? rules : { ...rules, hardfork: "cancun" };
}

/** Knows the rules of each block: from the user, from a schedule, or by trying the node's EVM. */
export class Rulebook {
  /** A development node never changes its hardfork, so it is tried once. */
  private developmentHardfork?: Promise<Hardfork>;

  private constructor(
    private readonly archive: Archive,
    private readonly chainId: number,
    private readonly development: Development | undefined,
    private readonly chosen: Hardfork | undefined,
    private readonly warn: (warning: string) => void,
  ) {}

  static async open(
    archive: Archive,
    chainId: number,
    chosen: Hardfork | undefined,
    warn: (warning: string) => void,
  ): Promise<Rulebook> {
    return new Rulebook(archive, chainId, await developmentOf(archive.rpc), chosen, warn);
  }

  async rulesOf(header: Header): Promise<BlockRules> {
    const fork = this.development?.forkedNetwork;
    if (fork && Number(header.number) <= fork.forkBlockNumber) {
      return this.publicRules(fork.chainId, header);
    }
    if (this.development === undefined) return this.publicRules(this.chainId, header);

    const { instanceId, hardFork = "" } = this.development;
    const hardfork =
      this.chosen ?? (await (this.developmentHardfork ??= this.probe(instanceId, "latest")));
    const rip7212 = OP_SINCE_FJORD.test(hardFork);
    return {
      rules: { chainId: BigInt(this.chainId), hardfork, rip7212 },
      family: rip7212 || OP_BEFORE_FJORD.test(hardFork) ? "op-stack" : "ethereum",
      development: true,
    };
  }

  private async publicRules(chainId: number, header: Header): Promise<BlockRules> {
    const family = SCHEDULES.get(chainId)?.family ?? "ethereum";
    if (family === "arbitrum") {
      this.warn(
        "ArbOS is not modelled: a transaction that uses its precompiles or its own transaction " +
          "types is an unknownError, and the balances of its fee accounts are not exact.",
      );
    }
    const { hardfork, rip7212 } = await this.eraOf(chainId, header);
    return { rules: { chainId: BigInt(chainId), hardfork, rip7212 }, family, development: false };
  }

  private async eraOf(chainId: number, header: Header): Promise<Era> {
    const schedule = SCHEDULES.get(chainId);
    const era = schedule?.eraOf(header);
    if (this.chosen) return { ...era, hardfork: this.chosen };
    if (schedule === undefined) {
      this.warn(
        `Chain ${chainId} has no known hardfork schedule, so each block's rules come from trying ` +
          "the node's EVM. To state them, use --hardfork.",
      );
    } else if (era === undefined) {
      throw new CredibleError(
        `Block ${Number(header.number)} of chain ${chainId} is older than any rules that can be ` +
          "replayed. Start at a later block.",
      );
    } else if (Number(header.timestamp) <= schedule.knownUntil) return era;
    return { ...era, hardfork: await this.probe(header.hash, header.number) };
  }

  private async probe(subject: string, block: string): Promise<Hardfork> {
    const { rpc, cache } = this.archive;
    const key = `hardfork ${subject}`;
    const known = await cache.read(key, z.enum(HARDFORKS));
    if (known) return known;
    const atBlock: Rpc = {
      request: ({ method, params }) =>
        rpc.request({ method, params: [(params as unknown[])[0], block] }),
    };
    const hardfork = await detectHardfork(atBlock).catch((error: unknown) => {
      rpc.throwIfClosed();
      const reason = error instanceof NodeError ? error.message : "It is older than Shanghai.";
      throw new CredibleError(
        `The chain's hardfork could not be found out. ${reason} Name it with --hardfork.`,
      );
    });
    await cache.write(key, hardfork);
    return hardfork;
  }
}
