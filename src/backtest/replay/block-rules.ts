import { isAmsterdamHeader, unknownFieldsOf } from "../../chain/header-fields";
import { type Hardfork, isAtLeast, type Rules } from "../../chain/rules";
import { CredibleError } from "../../errors";
import { printable } from "../../report/text";
import type { Archive } from "../node/archive";
import type { Development } from "../node/identity";
import type { Header } from "../node/shapes";
import { type BlockBody, familyShownBy } from "./chain-families";
import { probeFork } from "./probe";
import { ARBITRUM, type Family, type ForkRules, SCHEDULES } from "./schedules";

/** How one block was executed. */
export interface BlockRules {
  readonly rules: Rules;
  readonly family: Family;
  /** Mined by Hardhat or anvil, which may have lifted the limit on code size. */
  readonly development: boolean;
}

export interface RulesOptions {
  readonly chainId: number;
  readonly development?: Development;
  /** The hardfork that the user named. */
  readonly chosen?: Hardfork;
  readonly warn: (warning: string) => void;
}

const CALLDATA_FLOOR = 7623;
const BLS_PRECOMPILES = 2537;

/** Assertions are compiled today, so even on an old block they need PUSH0, MCOPY and TSTORE. */
export function assertionRulesOf(rules: Rules): Rules {
  return isAtLeast(rules.hardfork, "cancun") ? rules : { ...rules, hardfork: "cancun" };
}

/** Where a family's EVM departs from Ethereum's at the same hardfork. */
function departuresOf(family: Family, hardfork: Hardfork): Partial<Rules> {
  if (family === "avalanche") return { noRefunds: true };
  if (family !== "arbitrum") return {};
  // The floor is the chain owner's choice, so the receipts say where it applied.
  return { omittedEips: [CALLDATA_FLOOR, ...(hardfork === "prague" ? [BLS_PRECOMPILES] : [])] };
}

/** Knows the rules of each block: from the user, from a schedule, or by trying the node's EVM. */
export class RulesResolver {
  /** A development node never changes its rules, so it is tried once. */
  private developmentFork?: Promise<ForkRules>;

  constructor(
    private readonly archive: Archive,
    private readonly options: RulesOptions,
  ) {}

  isDevelopmentBlock({ number }: Header): boolean {
    const { development } = this.options;
    const forkBlock = development?.forkedNetwork?.forkBlockNumber ?? -1;
    return development !== undefined && Number(number) > forkBlock;
  }

  /** @param body Without it, the family of a chain that we have no id for may be missed. */
  async rulesOf(header: Header, body?: BlockBody): Promise<BlockRules> {
    const { development: node, chosen, warn } = this.options;
    const development = this.isDevelopmentBlock(header);
    const chainId = (!development && node?.forkedNetwork?.chainId) || this.options.chainId;
    const schedule = development ? undefined : SCHEDULES.get(chainId);
    this.refuseUnknownRules(header, schedule?.amsterdamTime);

    const listed = development && node?.isOpStack ? "op-stack" : schedule?.family;
    const family = listed ?? familyShownBy(header, body);
    if (family === "arbitrum") {
      warn(
        "ArbOS is not modelled: what uses BLOCKHASH, Stylus, ArbOS's transaction types or its " +
          "precompiles, but for arbBlockNumber and arbChainID, is an unknownError, and the " +
          "balances of its fee accounts are not exact.",
      );
    }
    const { hardfork, rip7212 } = await (development
      ? (this.developmentFork ??= probeFork(this.archive, node!.instanceId, "latest", chosen))
      : this.forkOf(chainId, header, family));
    const rules = { chainId: BigInt(chainId), hardfork, rip7212 };
    return { rules: { ...rules, ...departuresOf(family, hardfork) }, family, development };
  }

  private refuseUnknownRules(header: Header, amsterdamTime = Infinity): void {
    const { chosen, warn } = this.options;
    const fields = unknownFieldsOf(header);
    const isAmsterdam = isAmsterdamHeader(header) || Number(header.timestamp) >= amsterdamTime;
    if (!isAmsterdam && fields.length === 0) return;
    const list = printable(fields.join(", ").slice(0, 200));
    const finding = isAmsterdam
      ? 'follows the hardfork "amsterdam", whose rules cannot be replayed'
      : `has header fields that we do not know (${list}), so it may follow a newer hardfork`;
    if (chosen) return warn(`A block ${finding}. It is replayed as ${chosen} all the same.`);
    throw new CredibleError(
      `Block ${Number(header.number)} ${finding}. ` +
        (isAmsterdam
          ? "Choose blocks from before Amsterdam."
          : "Update hardhat-credible or, if those fields change no rule, name the hardfork with --hardfork."),
    );
  }

  private async forkOf(chainId: number, header: Header, family: Family): Promise<ForkRules> {
    const { chosen, warn } = this.options;
    const statesArbOs = family === "arbitrum" && header.l1BlockNumber && ARBITRUM.forkOf?.(header);
    const schedule = SCHEDULES.get(chainId) ?? (statesArbOs ? ARBITRUM : undefined);
    const scheduled = schedule?.forkOf?.(header);
    if (schedule?.forkOf === undefined) {
      if (chosen === undefined) {
        warn(
          `Chain ${chainId} has no known hardfork schedule, so each block's rules come from ` +
            "trying the node's EVM. To state them, use --hardfork.",
        );
      }
    } else if (chosen) {
      return { ...scheduled, hardfork: chosen };
    } else if (scheduled === undefined) {
      throw new CredibleError(
        `Block ${Number(header.number)} of chain ${chainId} is older than any rules that can be ` +
          "replayed. Start at a later block.",
      );
    } else if (Number(header.timestamp) <= (schedule.knownUntil ?? Infinity)) return scheduled;
    return probeFork(this.archive, header.hash, header.number, chosen);
  }
}
