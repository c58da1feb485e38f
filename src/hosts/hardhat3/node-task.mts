import type { TaskOverrideActionFunction } from "hardhat/types/tasks";

import { Host } from "./host.mjs";
import { withPluginErrors } from "./plugin-errors.mjs";

/** A node whose assertions do not load must not start. */
const node: TaskOverrideActionFunction = (args, hre, runSuper) =>
  withPluginErrors(async (): Promise<unknown> => {
    if (hre.config.credible.assertions.length === 0) return runSuper(args);
    await Host.of(hre).project.compile();
    hre.hooks.registerHandlers("network", {
      async newConnection(context, next) {
        const connection = await next(context);
        await connection.credible.list();
        return connection;
      },
    });
    return runSuper(args);
  });

export default node;
