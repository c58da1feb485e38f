// Only compiled: the plugin's types reach the config, the environment and every connection.
import hre from "hardhat";
import { AssertionViolationError, type Verdict } from "hardhat-credible/hardhat3";
import { configVariable, defineConfig } from "hardhat/config";

const { credible } = await hre.network.create({ chainType: "l1" });
export const verdict: Verdict | undefined = await credible.lastVerdict();
export const verdictOf = (error: AssertionViolationError): Verdict => error.verdict;
await hre.credible.backtest({ rpcUrl: configVariable("RPC_URL"), tx: "0x" });

// @ts-expect-error The types know the modes.
await credible.setMode("off");
// @ts-expect-error So do the config's.
defineConfig({ credible: { mode: "off" } });
// @ts-expect-error Registrations belong to a connection.
await hre.credible.register({});
