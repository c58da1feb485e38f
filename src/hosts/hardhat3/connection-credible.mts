import { createCredible } from "../../api/credible.js";
import type { Session } from "../../api/session.js";
import { commandsOf } from "./commands.mjs";
import type { ConnectionGuard } from "./connection-guard.mjs";
import type { Host } from "./host.mjs";
import type { ConnectionCredible } from "./types.mjs";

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
