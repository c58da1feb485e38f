import type { AccountLike, AddressLike } from "./address-like";
import type { CheckOptions } from "./check";

export type { AccountLike, AddressLike };
export type * from "./check";

/** An artifact's name, an ethers `ContractFactory`, an artifact, or creation code as hex. */
export type AssertionSource =
  | string
  | { readonly interface: { formatJson(): string }; readonly bytecode: string }
  | { readonly abi: readonly unknown[]; readonly bytecode: string; readonly contractName?: string };

/** Attaches a Solidity assertion to a contract. */
export interface SolidityOptions {
  /** The contract to protect. For a proxy, the proxy. */
  adopter: AddressLike;
  assertion: AssertionSource;
  /** The assertion's constructor arguments. */
  args?: readonly unknown[];
  /** Only this assertion function, by name or selector. */
  fn?: string;
  /** Its name in verdicts; by default the contract's name. */
  label?: string;
  /** Replaces the config's `gasLimit`. */
  gasLimit?: number | bigint;
}

/** Attaches a specification in [V] to a contract. */
export interface PropertyOptions {
  /** Stands for the first contract variable. */
  adopter: AddressLike;
  /** The path of a `.spec` file, from the project's root; or the text, alone or with a file's name. */
  property: string | { readonly file: string; readonly text: string };
  /** The other contract variables. */
  bind?: Readonly<Record<string, AddressLike>>;
  /** Its name in verdicts; by default the file's name, or "property". */
  label?: string;
}

export type RegisterOptions = SolidityOptions | CheckOptions | PropertyOptions;

/** An artifact, as far as `every` needs it. */
export interface DeployedContract {
  readonly contractName: string;
  readonly abi: readonly unknown[];
  readonly deployedBytecode: string;
}

type WithEvery<Options> = Options extends unknown
  ? Omit<Options, "adopter"> & {
      /**
       * Guards each contract with this artifact's code, and each proxy or clone of one. In `args`,
       * "$adopter" stands for its address.
       */
      every: string | DeployedContract | readonly (string | DeployedContract)[];
      adopter?: undefined;
    }
  : never;

/** Attaches an assertion to every contract of a kind, in place of one adopter. */
export type EveryOptions = WithEvery<RegisterOptions>;
