import type { Address } from "./hex";

/** In order of activation, by the names that ethereumjs uses. */
export const HARDFORKS = [
  "byzantium",
  "constantinople",
  "petersburg",
  "istanbul",
  "muirGlacier",
  "berlin",
  "london",
  "arrowGlacier",
  "grayGlacier",
  "paris",
  "shanghai",
  "cancun",
  "prague",
  "osaka",
  "bpo1",
  "bpo2",
] as const;

export type Hardfork = (typeof HARDFORKS)[number];

/** What decides how a chain executes code. */
export interface Rules {
  readonly chainId: bigint;
  readonly hardfork: Hardfork;
  /** Lifts the limits on runtime code and initcode, as `allowUnlimitedContractSize` does. */
  readonly unlimitedCodeSize?: boolean;
  /** The P-256 precompile of RIP-7212, which rollups had before Osaka brought its own. */
  readonly rip7212?: boolean;
  /** EIPs of the hardfork that this chain has left out. */
  readonly omittedEips?: readonly number[];
  /** No gas is refunded for cleared storage, as on Avalanche. */
  readonly noRefunds?: boolean;
  /** Where code that is instrumented for coverage reports. A STATICCALL to it keeps the return data. */
  readonly coverageProbe?: Address;
}

export function isHardfork(name: string): name is Hardfork {
  return (HARDFORKS as readonly string[]).includes(name);
}

export function isAtLeast(hardfork: Hardfork, oldest: Hardfork): boolean {
  return HARDFORKS.indexOf(hardfork) >= HARDFORKS.indexOf(oldest);
}

/** The most gas that a transaction may ask for from Osaka on (EIP-7825). */
export const OSAKA_GAS_CAP = 2n ** 24n;
