import type { NetworkHooks } from "hardhat/types/hooks";
import type { TaskOverrideActionFunction } from "hardhat/types/tasks";

import { Host } from "./host.mjs";
import { withPluginErrors } from "./plugin-errors.mjs";

const node: TaskOverrideActionFunction = (args, hre, runSuper) =>
  withPluginErrors(async (): Promise<unknown> => {
    const host = Host.of(hre);
    const hasAssertions = hre.config.credible.assertions.length > 0;
    if (hasAssertions) await host.project.compile();
    host.outlivesBuilds = true;

    // The next connection is the one that the node serves.
    const handlers: Partial<NetworkHooks> = {
      async newConnection(context, next) {
        hre.hooks.unregisterHandlers("network", handlers);
        const connection = await next(context);
        host.assertionSet.get(connection)!.served = true;
        // A node whose assertions do not load must not start.
        if (hasAssertions) await connection.credible.list();
        return connection;
      },
    };
    hre.hooks.registerHandlers("network", handlers);
    return runSuper(args);
  });

export default node;
