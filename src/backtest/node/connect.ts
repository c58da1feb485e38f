import type { TaskContext } from "../../project/context";
import type { BacktestSettings } from "../types";
import { Client } from "./client";
import { httpTransport } from "./http";
import { providerTransport } from "./transport";

/** A client for `rpcUrl` or, without one, for the current network. */
export async function connect(settings: BacktestSettings, context: TaskContext): Promise<Client> {
  const { rpcUrl, timeout = 60, concurrency = 8, retries = 10, rate } = settings;
  const transport =
    rpcUrl === undefined
      ? providerTransport((await context.connect()).provider)
      : httpTransport(rpcUrl, timeout);
  return new Client(transport, { concurrency, retries, rate });
}
