import type { AccountLike } from "../../project/options";

/** An ethers contract, by its shape: the user's copy of ethers need not be ours. */
interface EthersContract {
  getAddress(): Promise<string>;
  readonly interface: {
    getFunction(name: string, args?: unknown[]): { format(style: "full"): string } | null;
  };
}

/** An ethers or viem contract. */
export type ContractLike =
  EthersContract | { readonly address: string; readonly abi: readonly unknown[] };

/** An address, or a contract, signer, account or wallet client. */
export type Account = AccountLike;

/** An integer, or text such as "1.5 ether". */
export type Amount = bigint | number | string;

export interface BatchOptions {
  /** The Safe or timelock that runs the batch. */
  readonly from?: Account;
  readonly chainId?: bigint | number;
  readonly name?: string;
  readonly description?: string;
  /** The contract that checks: "credible" (the default), "blossom" or an address. */
  readonly assertions?: Account;
}

export interface SimulationOptions {
  /** The block's time: a timestamp, or "+SECONDS" after the next block's own. */
  readonly at?: Amount | Date;
  /** ABI files, or folders of them, that name calls and errors. */
  readonly abi?: string | readonly string[];
  /** What the executor of a timelock sends along. */
  readonly value?: Amount;
  /** Runs an operation that the timelock has already scheduled. */
  readonly scheduled?: boolean;
}

/** Exactly one of the keys. */
type OneOf<Choices> = {
  [Key in keyof Choices]: Pick<Choices, Key> & { [Other in Exclude<keyof Choices, Key>]?: never };
}[keyof Choices];

export type Comparison<Value = Amount> = { readonly message?: string } & (
  | OneOf<{ eq: Value; ne: Value; gt: Amount; gte: Amount; lt: Amount; lte: Amount }>
  | { readonly approx: Amount; readonly delta: Amount }
);

export type ResultComparison = Comparison<unknown> & {
  /** A name or an index. A dot leads into a struct or a fixed array: "config.fee". */
  readonly output?: string | number;
  /** Compares the length of an array, a string or bytes. */
  readonly length?: boolean;
};

export type TimeComparison = { readonly message?: string } & OneOf<
  Record<"eq" | "ne" | "gt" | "gte" | "lt" | "lte", Amount | Date>
>;

type Callable<Contract> = {
  [Key in keyof Contract & string]: Contract[Key] extends { staticCall: unknown } ? Key : never;
}[keyof Contract & string];

/** The function names of a TypeChain contract; any text for a contract without types. */
export type MethodOf<Contract> = [Callable<Contract>] extends [never] ? string : Callable<Contract>;

export type ArgumentsOf<Contract, Method> = Method extends keyof Contract
  ? Contract[Method] extends { staticCall(...args: infer Arguments): unknown }
    ? Arguments
    : unknown[]
  : unknown[];
