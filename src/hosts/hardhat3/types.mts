import type { ConfigurationVariable, ResolvedConfigurationVariable } from "hardhat/types/config";

import type { BacktestOptions, BacktestReport, Credible } from "../../api/types.js";

/** A backtest's options, in which the node's URL may be a configuration variable. */
export type Hardhat3BacktestOptions = Omit<BacktestOptions, "rpcUrl"> & {
  rpcUrl?: string | ConfigurationVariable | ResolvedConfigurationVariable;
};

/** `connection.credible`: the assertions that guard one connection. */
export interface ConnectionCredible extends Credible {
  /**
   * Replays past transactions against assertions, and gives what the task writes with `--json`.
   * When it cannot finish it rejects, with the results so far in the error's `report`.
   */
  backtest(options: Hardhat3BacktestOptions): Promise<BacktestReport>;
}

/**
 * `hre.credible`: what needs no connection of yours. To register an assertion, use the `credible`
 * of a connection: `const { credible } = await network.create()`.
 */
export type RuntimeCredible = Pick<ConnectionCredible, "backtest" | "batch" | "fuzz" | "query">;
