import { type ChainConfig, Holesky, Hoodi, Mainnet, Sepolia } from "@ethereumjs/common";

import { type Hardfork, isHardfork } from "../../chain/rules";
import type { Header } from "../node/shapes";

export type Family = "ethereum" | "op-stack" | "arbitrum" | "polygon" | "avalanche" | "bsc";

/** The rules from one upgrade to the next. */
export interface ForkRules {
  readonly hardfork: Hardfork;
  readonly rip7212?: boolean;
}

export interface Schedule {
  readonly family: Family;
  /**
   * Nothing for a block from before the oldest rules that can be replayed. Absent for a chain whose
   * upgrades we have no table of.
   */
  readonly forkOf?: (header: Header) => ForkRules | undefined;
  /** A later block may follow an upgrade that this table does not have. */
  readonly knownUntil?: number;
  /** From this time on, blocks cannot be replayed. */
  readonly amsterdamTime?: number;
}

interface Upgrade extends ForkRules {
  readonly block?: number;
  readonly timestamp?: number;
}

const END_OF_2025 = Date.UTC(2026, 0) / 1000;

/** @param upgrades Oldest first. */
function scheduled(family: Family, upgrades: readonly Upgrade[], knownUntil?: number): Schedule {
  const forkOf = (header: Header): ForkRules | undefined =>
    upgrades.findLast(
      ({ block = 0, timestamp = 0 }) =>
        Number(header.number) >= block && Number(header.timestamp) >= timestamp,
    );
  return { family, forkOf, knownUntil };
}

/** Trying the EVM could find nothing newer than these. A later hardfork shows in the header. */
function ethereum({ hardforks }: ChainConfig): Schedule {
  const upgrades = hardforks.flatMap(({ name, block, timestamp }) =>
    isHardfork(name) && (block !== null || timestamp !== undefined)
      ? { hardfork: name, block: block ?? 0, timestamp: Number(timestamp ?? 0) }
      : [],
  );
  return scheduled("ethereum", upgrades);
}

type OpTimes = Readonly<Record<"canyon" | "ecotone" | "fjord" | "isthmus", number>>;

const SUPERCHAIN: OpTimes = {
  canyon: 1704992401,
  ecotone: 1710374401,
  fjord: 1720627201,
  isthmus: 1746806401,
};
const SUPERCHAIN_SEPOLIA: OpTimes = {
  canyon: 1699981200,
  ecotone: 1708534800,
  fjord: 1716998400,
  isthmus: 1744905600,
};

function opStack(times: OpTimes, bedrockBlock = 0): Schedule {
  const upgrades: Upgrade[] = [
    { hardfork: "paris", block: bedrockBlock },
    { hardfork: "shanghai", timestamp: times.canyon },
    { hardfork: "cancun", timestamp: times.ecotone },
    { hardfork: "cancun", timestamp: times.fjord, rip7212: true },
    { hardfork: "prague", timestamp: times.isthmus, rip7212: true },
  ];
  return scheduled("op-stack", upgrades, END_OF_2025);
}

const LINEA: readonly Upgrade[] = [
  { hardfork: "london" },
  { hardfork: "shanghai", timestamp: 1761213600 },
  { hardfork: "cancun", timestamp: 1761645600 },
  { hardfork: "prague", timestamp: 1761646200 },
  { hardfork: "osaka", timestamp: 1764798551 },
];

const ARBOS: readonly (ForkRules & { readonly version: number })[] = [
  { version: 1, hardfork: "london" },
  { version: 11, hardfork: "shanghai" },
  { version: 20, hardfork: "cancun" },
  { version: 30, hardfork: "cancun", rip7212: true },
  { version: 40, hardfork: "prague", rip7212: true },
  { version: 50, hardfork: "osaka" },
];

/** Each block states its ArbOS version, in bytes 16 to 23 of its mix hash. */
export const ARBITRUM: Schedule = {
  family: "arbitrum",
  forkOf: ({ mixHash }) =>
    ARBOS.findLast(({ version }) => BigInt.asUintN(64, BigInt(mixHash ?? 0) >> 64n) >= version),
};

/** By chain id. */
export const SCHEDULES: ReadonlyMap<number, Schedule> = new Map<number, Schedule>([
  [1, ethereum(Mainnet)],
  [11155111, { ...ethereum(Sepolia), amsterdamTime: 1791294816 }],
  [17000, ethereum(Holesky)],
  [560048, ethereum(Hoodi)],
  [10, opStack(SUPERCHAIN, 105235063)], // OP Mainnet
  [8453, opStack(SUPERCHAIN)], // Base
  [130, opStack(SUPERCHAIN)], // Unichain
  [57073, opStack(SUPERCHAIN)], // Ink
  [11155420, opStack(SUPERCHAIN_SEPOLIA)], // OP Sepolia
  [84532, opStack(SUPERCHAIN_SEPOLIA)], // Base Sepolia
  [59144, scheduled("ethereum", LINEA, END_OF_2025)],
  [42161, ARBITRUM], // One
  [42170, ARBITRUM], // Nova
  [421614, ARBITRUM], // Sepolia
  [137, { family: "polygon" }],
  [80002, { family: "polygon" }], // Amoy
  [43114, { family: "avalanche" }],
  [43113, { family: "avalanche" }], // Fuji
  [56, { family: "bsc" }],
  [97, { family: "bsc" }], // Chapel
]);
