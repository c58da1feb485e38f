import type { NetworkHooks } from "hardhat/types/hooks";
import type { NetworkConnection } from "hardhat/types/network";

import { connectionCredible } from "../connection-credible.mjs";
import { ConnectionHook } from "../connection-hook.mjs";
import { Host } from "../host.mjs";

/** Made on first need, since another plugin may use a new connection before it reaches us. */
function hookOf(
  { connectionHooks, hre, project }: Host,
  connection: NetworkConnection<string>,
): ConnectionHook {
  if (!connectionHooks.has(connection))
    connectionHooks.set(connection, new ConnectionHook(connection, hre, project));
  return connectionHooks.get(connection)!;
}

export default async (): Promise<Partial<NetworkHooks>> => ({
  async newConnection(context, next) {
    const connection = await next(context);
    const host = Host.of(context);
    const hook = hookOf(host, connection);
    connection.credible = connectionCredible(host, hook);
    host.noteOpening(hook);
    return connection;
  },

  onRequest: (context, connection, request, next) =>
    hookOf(Host.of(context), connection).answer(request, (passed) =>
      next(context, connection, passed),
    ),

  async closeConnection(context, connection, next) {
    await hookOf(Host.of(context), connection).close();
    return next(context, connection);
  },
});
