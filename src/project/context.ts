import type { Rpc } from "../chain/rpc";
import type { AssertionSet, Judgement } from "../engine/judge";
import type { ExecutionEnv } from "../engine/trace/execute";
import type { CredibleConfig } from "./config";
import type { Project } from "./project";

/**
 * A use of the network waits for what this returns, and fails if that does. If it resolves to a
 * value, that is the request's answer.
 */
export type BeforeUse = (
  method: string,
  isRead: boolean,
  params?: readonly unknown[],
) => Promise<unknown> | undefined;

/** The network that a command was started on. */
export interface Connection {
  readonly networkName: string;
  /** With the host's accounts and gas handling. What is sent through it is judged. */
  readonly provider: Rpc;
  /** The provider beneath the host's defaults and beneath `intercept`. */
  readonly direct: Rpc;
  /** Whether the network is in this process, where no use of it can get round `intercept`. */
  readonly isLocal: boolean;
  /** Puts `beforeUse` in front of the provider and of `credible`, or with nothing takes it away. */
  intercept(beforeUse?: BeforeUse): void;
  /** The in-process network, a Hardhat node or anvil. */
  isDevelopment(): Promise<boolean>;
  /** The latest state and the block that comes next. Use it before anything else is mined. */
  executionEnv(): Promise<ExecutionEnv>;
  /** The assertions in force now, the config's among them. */
  assertionSet(): Promise<AssertionSet>;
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
