import { isDevelopmentClient } from "../chain/development";
import { ask, type Rpc } from "../chain/rpc";
import type { Enforcer } from "../enforcer/enforcer";
import type { Connection } from "../project/context";
import { noteVerdict } from "../summary/collector";

/** One network as a host has set it up: its provider, with our enforcer somewhere inside. */
export interface Session {
  readonly networkName: string;
  readonly provider: Rpc;
  enforcer(): Promise<Enforcer>;
  /** Rejects if a client that the host offers would send past the enforcer. */
  checkClients?(): Promise<void>;
}

/** What features see of a session. */
export async function connectionOf(session: Session): Promise<Connection> {
  const { networkName, provider } = session;
  const enforcer = await session.enforcer();
  const { verdictOf } = await import("../engine/summarize");
  return {
    networkName,
    provider,
    direct: enforcer.direct,
    isLocal: enforcer.isLocal,
    intercept: (beforeUse) => void (enforcer.beforeUse = beforeUse),
    async isDevelopment() {
      if (enforcer.isLocal) return true;
      const client = await ask<string>(provider, "web3_clientVersion").catch(() => "");
      return isDevelopmentClient(client);
    },
    witness: (judgement) => noteVerdict(verdictOf(judgement)),
    executionEnv: () => enforcer.executionEnv(),
    assertionSet: async () => (await enforcer.controller()).assertionSet(),
  };
}
