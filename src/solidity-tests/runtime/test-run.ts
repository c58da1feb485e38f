import type { Address, Hex } from "../../chain/hex";
import { Overlay } from "../../chain/overlay";
import type { Hardfork, Rules } from "../../chain/rules";
import type { StateReader } from "../../chain/state";
import type { Ending } from "../../engine/evm/frame-results";
import { Layer, World } from "../../engine/evm/world";
import type { Judgement } from "../../engine/judge";
import type { ExecutionEnv } from "../../engine/trace/execute";
import type { CredibleConfig } from "../../project/config";
import type { Catalog } from "../../report/catalog";
import { CallTree } from "./call-tree";
import type { ChainSelection, CheatcodeState, SavedState } from "./cheatcode-state";
import { CHEATCODES, FAILED_SLOT } from "./forge-defaults";
import type { ForkSource } from "./fork-source";
import type { Services } from "./services";

/** What stays the same for all the tests of a file. */
export interface SuiteContext {
  readonly hardfork: Hardfork;
  readonly config: CredibleConfig;
  readonly catalog: Catalog;
  readonly backtest: Services["backtest"];
  readonly forks: ForkSource;
  /** The [rpc_endpoints] of foundry.toml. */
  readonly endpoints: ReadonlyMap<string, string>;
}

/** A call that `cl.assertion` did not let run. */
export interface Refusal {
  /** The revert data that its callers pass on. A failed `vm.expectRevert` replaces it. */
  readonly output: Hex;
  readonly judgement?: Judgement;
}

/** The state that a run starts from. It never changes, so all tests of a contract share one. */
export class StartState {
  readonly state: StateReader;

  constructor(
    readonly saved: SavedState,
    readonly cheats: Readonly<CheatcodeState>,
  ) {
    this.state = new Overlay(saved.base).apply(saved.writes);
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
  /** Of the outermost call, after any expectation has replaced its result. */
  ending?: Ending;
  /** What `tx.origin` gives while a prank has changed it. */
  origin?: Address;
  /** Why the latest armed call was refused before its assertion could run. */
  unjudgedReason?: string;
  /** Whether `fail()` was called in a state that a snapshot has since replaced. */
  failedEarlier = false;
  /** Set from a refused call until the test goes on after it. */
  refusal?: Refusal;
  /** Whether a refused call has met a `vm.expectRevert`, which is where pcl ends a test. */
  ranPastRefusal = false;
  /** The state beneath the world's live layer, and the journal index of that layer's first write. */
  private layerBase: {
    readonly saved: SavedState;
    readonly state: StateReader;
    readonly from: number;
  };

  constructor(
    readonly context: SuiteContext,
    readonly start: StartState,
  ) {
    this.world = new World(start.state);
    this.cheats = { ...start.cheats };
    this.layerBase = { saved: start.saved, state: start.state, from: 0 };
  }

  get rules(): Rules {
    const { chainId } = this.cheats.environment;
    return { chainId, hardfork: this.context.hardfork, unlimitedCodeSize: true };
  }

  async hasCalledFail(): Promise<boolean> {
    return this.failedEarlier || (await this.world.storage(CHEATCODES, FAILED_SLOT)) !== 0n;
  }

  save(): SavedState {
    const { saved, from } = this.layerBase;
    return { base: saved.base, writes: [...saved.writes, ...this.world.journal.slice(from)] };
  }

  /** Switches to the state of a snapshot or a fork. A frame that fails afterwards undoes this too. */
  replaceState(saved: SavedState, selection: ChainSelection): void {
    const { world, layerBase } = this;
    const { live } = world;
    const previous = this.select(selection);
    const state = new Overlay(saved.base).apply(saved.writes);
    this.layerBase = { saved, state, from: world.journal.length };
    world.live = Object.assign(new Layer(state), { warm: live.warm, transient: live.transient });
    world.onRevert(() => {
      this.select(previous);
      this.layerBase = layerBase;
      world.live = live;
    });
  }

  /** A copy of the present state and block. The run's later writes do not change it. */
  executionEnv(): ExecutionEnv {
    const state = new Overlay(this.layerBase.state).apply(
      this.world.journal.slice(this.layerBase.from),
    );
    return { rules: this.rules, block: this.cheats.environment.block, state };
  }

  /** Returns the selection that it replaced. Forks that were created since keep their ids. */
  private select({ environment, forks, activeFork }: ChainSelection): ChainSelection {
    const { cheats } = this;
    const previous = { ...cheats };
    const all = [...forks, ...cheats.forks.slice(forks.length)];
    Object.assign(cheats, { environment, forks: all, activeFork });
    return previous;
  }
}
