import type { Address } from "../../chain/hex";
import { Overlay } from "../../chain/overlay";
import type { Hardfork, Rules } from "../../chain/rules";
import { EMPTY_STATE, type StateReader, type Write } from "../../chain/state";
import { World } from "../../engine/evm/world";
import type { ExecutionEnv } from "../../engine/trace/execute";
import type { CredibleConfig } from "../../project/config";
import type { Catalog } from "../../report/catalog";
import type { Backtester } from "./backtester";
import { CallTree } from "./call-tree";
import type { CheatcodeState } from "./cheatcode-state";
import { CHEATCODES, FAILED_SLOT } from "./forge-defaults";

/** What stays the same for all the tests of a file. */
export interface SuiteContext {
  readonly hardfork: Hardfork;
  readonly config: CredibleConfig;
  readonly catalog: Catalog;
  readonly backtest: Backtester;
}

/** The state that a run starts from. It never changes, so all tests of a contract share one. */
export class StartState {
  readonly state: StateReader;

  constructor(
    readonly writes: readonly Write[],
    readonly cheats: Readonly<CheatcodeState>,
  ) {
    this.state = new Overlay(EMPTY_STATE).apply(writes);
  }
}

/** One transaction of a test contract: its constructor, `setUp`, a test, or one fuzz case. */
export class TestRun {
  readonly world: World;
  readonly cheats: CheatcodeState;
  readonly calls = new CallTree();
  readonly logs: string[] = [];
  readonly warnings = new Set<string>();
  /** The gas of each assertion that ran. */
  readonly assertionGas: bigint[] = [];
  /** What `tx.origin` gives while a prank has changed it. */
  origin?: Address;
  /** Why the latest armed call was refused before its assertion could run. */
  unjudgedReason?: string;
  /** Whether `fail()` was called in a state that a snapshot has since replaced. */
  failedEarlier = false;

  constructor(
    readonly context: SuiteContext,
    private readonly start: StartState,
  ) {
    this.world = new World(start.state);
    this.cheats = { ...start.cheats };
  }

  get rules(): Rules {
    const { chainId } = this.cheats.environment;
    return { chainId, hardfork: this.context.hardfork, unlimitedCodeSize: true };
  }

  async hasCalledFail(): Promise<boolean> {
    return this.failedEarlier || (await this.world.storage(CHEATCODES, FAILED_SLOT)) !== 0n;
  }

  /** Every write since the empty state. */
  writes(): Write[] {
    return [...this.start.writes, ...this.world.journal];
  }

  /** The present state and block, which stay as they are when the run goes on. */
  executionEnv(): ExecutionEnv {
    const state = new Overlay(this.start.state).apply(this.world.journal);
    return { rules: this.rules, block: this.cheats.environment.block, state };
  }
}
