import { backtestApi } from "../../api/backtest.js";
import { createCredible } from "../../api/credible.js";
import { fuzzApi } from "../../api/fuzz.js";
import type { Session } from "../../api/session.js";
import { CredibleError } from "../../errors.js";
import type { ConnectionGuard } from "./connection-guard.mjs";
import type { Host } from "./host.mjs";
import type { ConnectionCredible, RuntimeCredible } from "./types.mjs";
import { urlOf } from "./variables.mjs";

/** The methods that Hardhat 3 adds something to, on a connection or without one. */
function commandsOf(host: Host, guard?: ConnectionGuard): Omit<RuntimeCredible, "batch"> {
  const context = host.contextOn(guard);
  return {
    async backtest(options) {
      const rpcUrl = await urlOf(options?.rpcUrl, context.config);
      const resolved = rpcUrl === undefined ? options : { ...options, rpcUrl };
      return backtestApi(context).backtest(resolved as typeof options & { rpcUrl?: string });
    },
    fuzz: (options) => fuzzApi(host.newContext(guard)).fuzz(options),
  };
}

export function connectionCredible(host: Host, guard: ConnectionGuard): ConnectionCredible {
  const session: Session = { ...guard.session, enforcer: async () => guard.judging() };
  const credible = createCredible(session, host.contextOn(guard), guard.listeners);
  return {
    ...credible,
    ...commandsOf(host, guard),
    register(options) {
      host.noteRegistration(guard);
      return credible.register(options);
    },
  };
}

function refusalOf(method: string): () => unknown {
  const refuse = (): never => {
    throw new CredibleError(
      `On Hardhat 3 each connection has its own assertions, so there is no hre.credible.${method}. ` +
        `Call connection.credible.${method} instead: ` +
        `const { credible } = await hre.network.create(); await credible.${method}(...).`,
    );
  };
  return method === "on" || method === "off" ? refuse : async () => refuse();
}

/** Has every method of a connection's namespace, so that each can say where it has gone. */
export function runtimeCredible(host: Host): RuntimeCredible {
  const credible = createCredible({} as Session, host.contextOn(), new Set());
  return {
    ...Object.fromEntries(Object.keys(credible).map((method) => [method, refusalOf(method)])),
    ...commandsOf(host),
    batch: (options) => credible.batch(options),
  };
}
