import type { Builder } from "../engine/builders";
import type { Edition } from "./library/edition";
import type { EveryOptions, RegisterOptions } from "./options";

export const MODES = ["revert", "drop", "warn"] as const;

/** What happens to a violating transaction: its send rejects, it is never mined, or it is reported. */
export type Mode = (typeof MODES)[number];

export const BUILDERS = ["credible", "other", "absent"] as const satisfies readonly Builder[];

export const TARGETS = ["ethereum", "linea"] as const;

/** A network on which Phylax runs assertions in production. */
export type Target = (typeof TARGETS)[number];

/** The `credible` key of a Hardhat config. */
export interface CredibleUserConfig {
  /** Default: "revert". */
  mode?: Mode;
  /** Judge by the limits of this production network. It sets the defaults of `strict` and `gasLimit`. */
  target?: Target;
  /** Do exactly as Phylax's executor does, where its docs promise more. Default: true with a target. */
  strict?: boolean;
  /** A run that uses more gas than this violates. Default: 300,000, and 3,000,000 with a target. */
  gasLimit?: number | bigint;
  /** In force from the start, and again after `hardhat_reset`. */
  assertions?: (RegisterOptions | EveryOptions)[];
  /** A credible.toml whose assertions are in force too, from the project's root. */
  manifest?: string;
  /** Report a violation with its whole explanation. `CREDIBLE_VERBOSE=1` does the same. */
  verbose?: boolean;
  /** Print the table of runs after `hardhat test`. Default: true. */
  summary?: boolean;
  /** Write that table as JSON to this file, from the project's root. */
  summaryFile?: string;
  /** 2 gives credible-std the API of Phylax's current one, where that conflicts with 1. Default: 1. */
  library?: Edition;
  /** "foundry" takes the version and the settings of solc from foundry.toml. Default: "hardhat". */
  compilerSettings?: "hardhat" | "foundry";
}

type WithoutDefault = "compilerSettings" | "summaryFile" | "target" | "manifest";

export type CredibleConfig = Readonly<
  Required<Omit<CredibleUserConfig, WithoutDefault>> & Pick<CredibleUserConfig, WithoutDefault>
>;

/** Whether the config puts any assertion in force, which then needs compiled artifacts. */
export function hasAssertions({ assertions, manifest }: CredibleConfig): boolean {
  return assertions.length > 0 || manifest !== undefined;
}
