import { type Hardfork, isAtLeast, type Rules } from "../../chain/rules";
import { CredibleError } from "../../errors";
import type { Archive } from "../node/archive";
import { type Development, developmentOf } from "../node/development";
import type { Header } from "../node/shapes";
import { probeFork } from "./probe";
import { type ForkRules, type Family, SCHEDULES } from "./schedules";

/** How one block was executed. */
export interface BlockRules {
  readonly rules: Rules;
  readonly family: Family;
  /** Mined by Hardhat or anvil, which may have lifted the limit on code size. */
  readonly development: boolean;
}

/** Assertions are compiled today, so even on an old block they need PUSH0, MCOPY and TSTORE. */
export function assertionRulesOf(rules: Rules): Rules {
  return isAtLeast(rules.hardfork, "cancun") ? rules : { ...rules, hardfork: "cancun" };
}

/** Knows the rules of each block: from the user, from a schedule, or by trying the node's EVM. */
export class RulesResolver {
  /** A development node never changes its rules, so it is tried once. */
  private developmentFork?: Promise<ForkRules>;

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
  ): Promise<RulesResolver> {
    return new RulesResolver(archive, chainId, await developmentOf(archive.rpc), chosen, warn);
  }

  async rulesOf(header: Header): Promise<BlockRules> {
    const fork = this.development?.forkedNetwork;
    if (fork && Number(header.number) <= fork.forkBlockNumber) {
      return this.publicRules(fork.chainId, header);
    }
    if (this.development === undefined) return this.publicRules(this.chainId, header);

    const { instanceId, isOpStack } = this.development;
    this.developmentFork ??= probeFork(this.archive, instanceId, "latest", this.chosen);
    return {
      rules: { chainId: BigInt(this.chainId), ...(await this.developmentFork) },
      family: isOpStack ? "op-stack" : "ethereum",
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
    const { hardfork, rip7212 } = await this.forkOf(chainId, header);
    return { rules: { chainId: BigInt(chainId), hardfork, rip7212 }, family, development: false };
  }

  private async forkOf(chainId: number, header: Header): Promise<ForkRules> {
    const { archive, chosen } = this;
    const schedule = SCHEDULES.get(chainId);
    const forkRules = schedule?.forkOf(header);
    if (schedule === undefined) {
      if (chosen === undefined) {
        this.warn(
          `Chain ${chainId} has no known hardfork schedule, so each block's rules come from ` +
            "trying the node's EVM. To state them, use --hardfork.",
        );
      }
    } else if (chosen) {
      return { ...forkRules, hardfork: chosen };
    } else if (forkRules === undefined) {
      throw new CredibleError(
        `Block ${Number(header.number)} of chain ${chainId} is older than any rules that can be ` +
          "replayed. Start at a later block.",
      );
    } else if (Number(header.timestamp) <= schedule.knownUntil) return forkRules;
    return probeFork(archive, header.hash, header.number, chosen);
  }
}
