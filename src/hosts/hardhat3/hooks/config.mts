import path from "node:path";

import type { ConfigHooks } from "hardhat/types/hooks";

import { resolveConfig } from "../../../api/config.js";
import { ASSERTIONS_DIR } from "../../../authoring/layout.js";
import { CredibleError } from "../../../errors.js";
import { selectStorageLayout } from "../../storage-layout.js";
import { withPluginErrors } from "../plugin-errors.mjs";
import { rememberResolver } from "../variables.mjs";

function withAssertions(sources: readonly string[], root: string): string[] {
  const folder = path.join(root, ASSERTIONS_DIR);
  const isCovered = sources.some((source) => (folder + path.sep).startsWith(source + path.sep));
  return isCovered ? [...sources] : [...sources, folder];
}

export default async (): Promise<Partial<ConfigHooks>> => ({
  async validateUserConfig({ credible }) {
    try {
      resolveConfig(credible);
      return [];
    } catch (error) {
      if (!(error instanceof CredibleError)) throw error;
      return [{ path: ["credible"], message: error.message }];
    }
  },

  async resolveUserConfig(userConfig, resolveVariable, next) {
    const config = await next(userConfig, resolveVariable);
    const { paths, solidity, coverage } = config;
    for (const { compilers, overrides } of Object.values(solidity.profiles))
      [...compilers, ...Object.values(overrides)].forEach(selectStorageLayout);

    const credible = resolveConfig(userConfig.credible);
    rememberResolver(credible, resolveVariable);
    if (credible.compilerSettings === "foundry") {
      const foundry = await import("../../../solidity-tests/build/foundry-compilers.js");
      await withPluginErrors(async () => {
        for (const profile of Object.values(solidity.profiles))
          profile.compilers = foundry.foundryCompilers(paths.root, profile.compilers);
      });
    }
    const sources = withAssertions(paths.sources.solidity, paths.root);
    return {
      ...config,
      credible,
      paths: { ...paths, sources: { ...paths.sources, solidity: sources } },
      // Assertions never run on the network, so instrumenting them would only add to their gas.
      coverage: {
        ...coverage,
        skipFiles: [...coverage.skipFiles, `${ASSERTIONS_DIR}/**`, "**/*.a.sol"],
      },
    };
  },
});
