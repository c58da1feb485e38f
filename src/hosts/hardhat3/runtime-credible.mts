import { createRequire } from "node:module";

import { CredibleError } from "../../errors.js";
import { commandsOf } from "./commands.mjs";
import type { Host } from "./host.mjs";
import type { ConnectionCredible, RuntimeCredible } from "./types.mjs";

type OnConnection = Exclude<keyof ConnectionCredible, keyof RuntimeCredible>;

/** How each method that needs a connection fails without one. */
const REFUSALS: Readonly<Record<OnConnection, "rejects" | "throws">> = {
  register: "rejects",
  once: "rejects",
  registerLive: "rejects",
  list: "rejects",
  clear: "rejects",
  setMode: "rejects",
  setAnomalyLevel: "rejects",
  registry: "rejects",
  setBuilder: "rejects",
  simulate: "rejects",
  verdict: "rejects",
  lastVerdict: "rejects",
  explain: "rejects",
  on: "throws",
  off: "throws",
};

function refuse(method: string): never {
  throw new CredibleError(
    `On Hardhat 3 each connection has its own assertions, so there is no hre.credible.${method}. ` +
      `Call connection.credible.${method} instead: ` +
      `const { credible } = await hre.network.create(); await credible.${method}(...).`,
  );
}

export function runtimeCredible(host: Host): RuntimeCredible {
  const refusals = Object.entries(REFUSALS).map(
    ([method, way]) =>
      [method, way === "throws" ? () => refuse(method) : async () => refuse(method)] as const,
  );
  return {
    ...Object.fromEntries(refusals),
    ...commandsOf(host),
    batch(options) {
      // Loaded on use, yet not async.
      const builder: unknown = createRequire(import.meta.url)("../../batch/builder/builder.js");
      const { BatchBuilder } = builder as typeof import("../../batch/builder/builder.js");
      return new BatchBuilder(host.contextOn(), options);
    },
  };
}
