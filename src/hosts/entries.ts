import { HardhatPluginError } from "hardhat/plugins";

const SET_UPS: Readonly<Record<number, string>> = {
  2: 'write require("hardhat-credible") or import "hardhat-credible"',
  3: 'write import credible from "hardhat-credible/hardhat3", and add credible to plugins',
};

/** Throws unless the installed Hardhat is the one that an entry of this package is for. */
export function requireHardhat(major: number, entry: string): void {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the project's, not one to compile in
  const { version } = require("hardhat/package.json") as { version: string };
  const installed = parseInt(version);
  if (installed === major) return;
  const setUp = SET_UPS[installed];
  throw new HardhatPluginError(
    "hardhat-credible",
    `"${entry}" is the entry for Hardhat ${major}, but this project has Hardhat ${version}. ` +
      (setUp ? `In the Hardhat config, ${setUp}.` : "Use Hardhat 2 or 3."),
  );
}
