import type { Address, Hex } from "../../chain/hex";
import type { Rpc } from "../../chain/rpc";

export type History =
  { readonly tx: Hex } | { readonly endBlock: bigint; readonly blockRange: bigint };
export type Category = "success" | "skipped" | "assertionFailed" | "replayFailure" | "unknownError";

/** The part of the backtester that tests use. */
type Backtester = (
  options: History & { adopter: Address; assertion: Hex; fn: Hex; rpcUrl: string },
) => Promise<{
  readonly summary: Readonly<Record<Category | "total", number>>;
  readonly warnings: readonly string[];
  readonly transactions: readonly {
    readonly hash: string;
    readonly blockNumber: number;
    readonly result: Category;
    readonly reason?: string;
  }[];
}>;

/** What tests need of other features. Features cannot import each other, so src/api supplies it. */
export interface Services {
  readonly backtest: Backtester;
  /** A node over HTTP, with retries. No error shows a part of its URL. */
  readonly connect: (url: string) => Promise<Rpc>;
}
