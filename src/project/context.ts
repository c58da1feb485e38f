import type { Rpc } from "../chain/rpc";
import type { Guards, Judgement } from "../engine/judge";
import type { Stage } from "../engine/trace/execute";
import type { CredibleConfig } from "./config";
import type { Project } from "./project";

/** The network that a command was started on. */
export interface Connection {
  readonly networkName: string;
  /** With the host's accounts and gas handling. What is sent through it is judged. */
  readonly provider: Rpc;
  /** The in-process network, a Hardhat node or anvil. */
  isDevelopment(): Promise<boolean>;
  /** The latest state and the block that comes next. Use it before anything else is mined. */
  stage(): Promise<Stage>;
  /** The assertions in force now, the config's among them. */
  guards(): Promise<Guards>;
  /** Counts a judgement that was made apart from the network in the summary of `hardhat test`. */
  witness(judgement: Judgement): void;
}

/** What a feature gets from its host. */
export interface TaskContext {
  readonly project: Project;
  readonly config: CredibleConfig;
  /** The host's own runtime environment, only to hand on to a user's code. */
  readonly hre: unknown;
  connect(): Promise<Connection>;
}
