import path from "node:path";

import { extendConfig, subtask } from "hardhat/config";

import { ASSERTIONS_DIR } from "../../authoring/layout";
import { selectStorageLayout } from "../storage-layout";

extendConfig(({ solidity }) => {
  [...solidity.compilers, ...Object.values(solidity.overrides)].forEach(selectStorageLayout);
});

subtask(
  "compile:solidity:get-source-paths",
  async (args: { sourcePath?: string }, hre, runSuper) => {
    const { root, sources } = hre.config.paths;
    const found = (await runSuper(args)) as string[];
    if ((args.sourcePath ?? sources) !== sources) return found;
    const assertions = (await runSuper({
      sourcePath: path.join(root, ASSERTIONS_DIR),
    })) as string[];
    // Solidity tests need forge-std, and `credible test` compiles them itself.
    return [...new Set([...found, ...assertions.filter((file) => !file.endsWith(".t.sol"))])];
  },
);
