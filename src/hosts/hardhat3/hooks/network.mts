import type { NetworkHooks } from "hardhat/types/hooks";
import type { NetworkConnection } from "hardhat/types/network";

import { connectionCredible } from "../connection-credible.mjs";
import { ConnectionGuard } from "../connection-guard.mjs";
import { Host } from "../host.mjs";

/** Made on first need, since another plugin may use a new connection before it reaches us. */
function guardOf(
  { assertionSet, hre, project }: Host,
  connection: NetworkConnection<string>,
): ConnectionGuard {
  if (!assertionSet.has(connection))
    assertionSet.set(connection, new ConnectionGuard(connection, hre, project));
  return assertionSet.get(connection)!;
}

export default async (): Promise<Partial<NetworkHooks>> => ({
  async newConnection(context, next) {
    const connection = await next(context);
    const host = Host.of(context);
    const guard = guardOf(host, connection);
    connection.credible = connectionCredible(host, guard);
    host.noteOpening(guard);
    return connection;
  },

  onRequest: (context, connection, request, next) =>
    guardOf(Host.of(context), connection).answer(request, (passed) =>
      next(context, connection, passed),
    ),

  async closeConnection(context, connection, next) {
    await guardOf(Host.of(context), connection).close();
    return next(context, connection);
  },
});
