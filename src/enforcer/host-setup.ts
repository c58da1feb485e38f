import type { Address } from "../chain/hex";
import type { Rpc } from "../chain/rpc";
import type { RpcTransaction } from "../chain/transaction";
import type { CredibleConfig } from "../project/config";
import type { Project } from "../project/project";

/** Milliseconds between blocks, or a range to draw them from. Zero is off. */
export type MiningInterval = number | readonly [number, number];

/** The settings of a Hardhat network in this process, as it starts and after each reset. */
export interface LocalSettings {
  readonly hardfork: string;
  readonly unlimitedCodeSize: boolean;
  readonly rip7212: boolean;
  readonly coverageProbe?: Address;
  readonly automine: boolean;
  readonly interval: MiningInterval;
  readonly logging: boolean;
  /** Set when a send under automine is known to reject if its transaction fails. */
  readonly throwsOnFailure?: boolean;
  /** Names a plugin, once it is loaded, that answers calls inside the network's EVM. */
  readonly mockingPlugin?: () => string | undefined;
}

/** The parameter of `eth_sendTransaction`. */
export type SendFields = Partial<RpcTransaction>;

/** What a host hands to an enforcer. */
export interface EnforcerSetup {
  /** The network beneath our hook. */
  readonly upstream: Rpc;
  /** Absent for a network that is reached over HTTP. */
  readonly local?: LocalSettings;
  /** For a hook above the host's own defaults: fills in the sender, gas and fees as they would. */
  readonly complete?: (fields: SendFields) => Promise<SendFields>;
  readonly project: Project;
  readonly config: CredibleConfig;
}
