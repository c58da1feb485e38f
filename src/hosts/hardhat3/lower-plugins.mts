import { AsyncLocalStorage } from "node:async_hooks";

import type { HardhatPlugin } from "hardhat/types/plugins";

import { isRead } from "../../enforcer/classify-methods.js";
import { CredibleError } from "../../errors.js";
import type { Next } from "./upstream.mjs";

/** Hardhat and its toolboxes only ever read from inside a request. */
function isStranger({ id, npmPackage, hookHandlers }: HardhatPlugin): boolean {
  const isNomic = id.startsWith("builtin:") || npmPackage?.startsWith("@nomicfoundation/");
  return hookHandlers?.network !== undefined && !isNomic;
}

/**
 * The plugins that are listed before ours get a request after we do, while it holds the chain. If
 * one of them then asked for a change of its own, each would wait for the other for ever.
 */
export class LowerPlugins {
  private readonly ids: readonly string[];
  private readonly inside = new AsyncLocalStorage<{ method?: string }>();
  private depth = 0;

  constructor(plugins: readonly HardhatPlugin[]) {
    const ours = plugins.findIndex(({ id }) => id === "hardhat-credible");
    this.ids = plugins
      .slice(0, ours)
      .filter(isStranger)
      .map(({ id }) => id);
  }

  watch(next: Next): Next {
    if (this.ids.length === 0) return next;
    return async (request) => {
      if (isRead(request.method)) return next(request);
      const outer: { method?: string } = { method: request.method };
      this.depth++;
      try {
        return await this.inside.run(outer, next, request);
      } finally {
        // A timer that the plugin set may still carry this store.
        outer.method = undefined;
        // While enabled it slows every promise in the process.
        if (--this.depth === 0) this.inside.disable();
      }
    };
  }

  refuseFromInside(method: string): void {
    const outer = this.inside.getStore()?.method;
    if (outer === undefined) return;
    throw new CredibleError(
      `A plugin sent ${method} while it handled ${outer}, which hardhat-credible had already let through. ` +
        `In the config's plugins, list hardhat-credible before ${this.ids.join(" and ")}.`,
    );
  }
}
