import { createCredible } from "../../api/credible.js";
import type { Session } from "../../api/session.js";
import { commandsOf } from "./commands.mjs";
import type { ConnectionHook } from "./connection-hook.mjs";
import type { Host } from "./host.mjs";
import type { ConnectionCredible } from "./types.mjs";

export function connectionCredible(host: Host, hook: ConnectionHook): ConnectionCredible {
  const session: Session = { ...hook.session, enforcer: async () => hook.judging() };
  const credible = createCredible(session, host.contextOn(hook), hook.listeners);
  return {
    ...credible,
    ...commandsOf(host, hook),
    register(options) {
      host.noteRegistration(hook);
      return credible.register(options);
    },
    registerLive(options) {
      host.noteRegistration(hook);
      return credible.registerLive(options);
    },
  };
}
