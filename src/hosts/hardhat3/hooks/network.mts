import type { NetworkHooks } from "hardhat/types/hooks";

import { Host } from "../host.mjs";

export default async (): Promise<Partial<NetworkHooks>> => ({
  async newConnection(context, next) {
    const connection = await next(context);
    Host.of(context).adopt(connection);
    return connection;
  },

  onRequest: (context, connection, request, next) =>
    Host.of(context)
      .guardOf(connection)
      .answer(request, (passed) => next(context, connection, passed)),

  async closeConnection(context, connection, next) {
    await Host.of(context).guardOf(connection).close();
    return next(context, connection);
  },
});
