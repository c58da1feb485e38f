import type { ConnectionHook } from "./connection-hook.mjs";
import type { Host } from "./host.mjs";
import type { RuntimeCredible } from "./types.mjs";
import { urlOf } from "./variables.mjs";

/** The methods that Hardhat 3 adds something to, on a connection or without one. */
export function commandsOf(host: Host, hook?: ConnectionHook): Omit<RuntimeCredible, "batch"> {
  return {
    async backtest(options) {
      const { backtestApi } = await import("../../api/backtest.js");
      const context = host.contextOn(hook);
      const rpcUrl = await urlOf(options?.rpcUrl, context.config);
      const resolved = rpcUrl === undefined ? options : { ...options, rpcUrl };
      return backtestApi(context).backtest(resolved as typeof options & { rpcUrl?: string });
    },
    async fuzz(options) {
      const { fuzzApi } = await import("../../api/fuzz.js");
      return fuzzApi(host.newContext(hook)).fuzz(options);
    },
    async query(text, options) {
      const { queryApi } = await import("../../api/query.js");
      return queryApi(host.contextOn(hook)).query(text, options);
    },
  };
}
