import type { NetworkHooks } from "hardhat/types/hooks";
import type { TaskOverrideActionFunction } from "hardhat/types/tasks";

import { hasAssertions } from "../../project/config.js";
import { Host } from "./host.mjs";
import { withPluginErrors } from "./plugin-errors.mjs";

const node: TaskOverrideActionFunction = (args, hre, runSuper) =>
  withPluginErrors(async (): Promise<unknown> => {
    const host = Host.of(hre);
    const loads = hasAssertions(hre.config.credible);
    if (loads) await host.project.compile();
    host.outlivesBuilds = true;

    // The next connection is the one that the node serves.
    const handlers: Partial<NetworkHooks> = {
      async newConnection(context, next) {
        hre.hooks.unregisterHandlers("network", handlers);
        const connection = await next(context);
        host.connectionHooks.get(connection)!.served = true;
        // A node whose assertions do not load must not start.
        if (loads) await connection.credible.list();
        return connection;
      },
    };
    hre.hooks.registerHandlers("network", handlers);
    return runSuper(args);
  });

export default node;
