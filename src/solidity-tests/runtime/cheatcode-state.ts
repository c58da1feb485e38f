import type { BlockEnv } from "../../chain/block";
import type { Address, Hex } from "../../chain/hex";
import type { Log } from "../../chain/receipt";
import type { StateReader, Write } from "../../chain/state";
import { CHAIN_ID, CHEATCODES, FIRST_BLOCK, SENDER, TEST_CONTRACT } from "./forge-defaults";
import type { ForkPoint } from "./fork-source";
import { Recording } from "./recording";

export interface Prank {
  /** The contract that asked for the prank, and the depth of its calls. */
  readonly caller: Address;
  readonly depth: number;
  readonly sender: Address;
  readonly origin?: Address;
  readonly once: boolean;
  /** Whether it also applies to DELEGATECALL. */
  readonly delegates: boolean;
  readonly used?: boolean;
}

export interface Mock {
  readonly callee: Address;
  /** Matches all calldata that begins with it. */
  readonly data: Hex;
  /** Absent for any value. */
  readonly value?: bigint;
  readonly output: Hex;
  readonly reverts: boolean;
}

export interface ExpectedRevert {
  /** The depth of the calls that must revert. */
  readonly depth: number;
  /** Absent for any data. */
  readonly data?: Hex;
  /** Compare only the selector. */
  readonly partial?: boolean;
  readonly reverter?: Address;
  /** How many more calls must revert. With 0, the next one must not. */
  readonly count: bigint;
  /** Whether some of the calls have reverted already. */
  readonly begun?: boolean;
  /** The contract in which the revert began. */
  readonly revertedBy?: Address;
}

export interface ExpectedEmit {
  /** The depth of the call that must emit. */
  readonly depth: number;
  /** Whether to compare topics 1, 2 and 3, and the data. */
  readonly checks: readonly boolean[];
  readonly emitter?: Address;
  /** How many logs must match. With 0, none may. */
  readonly count: bigint;
  readonly seen: bigint;
  /** The first log after the cheatcode, which shows what to expect. */
  readonly template?: Log;
}

export interface ExpectedCall {
  readonly callee: Address;
  /** Matches all calldata that begins with it. */
  readonly data: Hex;
  readonly value?: bigint;
  readonly gas?: bigint;
  readonly minGas?: bigint;
  readonly count: bigint;
  /** Whether more calls than `count` are a failure too. */
  readonly exact: boolean;
  readonly seen: bigint;
}

export interface StorageAccess {
  readonly address: Address;
  readonly slot: bigint;
  readonly isWrite: boolean;
}

/** The arguments of `cl.assertion`. */
export interface Arming {
  readonly adopter: Address;
  readonly createData: Hex;
  readonly selector: Hex;
}

/** What `cl.addAssertion` has put under a label. */
export interface LabelledAssertion {
  readonly createData: Hex;
  readonly adopters: readonly Address[];
}

/** The block and transaction fields that opcodes read and cheatcodes set. */
export interface Environment {
  readonly block: BlockEnv;
  readonly chainId: bigint;
  readonly gasPrice: bigint;
}

/** The empty state or a fork's chain, and all that tests have written to it. */
export interface SavedState {
  readonly base: StateReader;
  readonly writes: readonly Write[];
}

export interface Fork extends ForkPoint {
  /** Its state when a test last left it for another fork. */
  readonly changed?: SavedState;
}

/** The chain that a run is on, and the block. It changes together with the state. */
export interface ChainSelection {
  environment: Environment;
  /** Indexed by id. */
  forks: readonly Fork[];
  activeFork?: number;
}

export interface Snapshot extends Readonly<ChainSelection> {
  readonly state: SavedState;
}

/**
 * What cheatcodes have set up. It carries over from `setUp` into each test. Every field is
 * replaced and never changed in place, so a shallow copy keeps tests apart.
 */
export interface CheatcodeState extends ChainSelection {
  /** The accounts that keep their state from fork to fork. */
  persistent: ReadonlySet<Address>;
  /** What each fork starts with on top of its chain. */
  writesBeforeForks: readonly Write[];
  /** At most one for each depth. */
  pranks: readonly Prank[];
  mocks: readonly Mock[];
  expectedRevert?: ExpectedRevert;
  expectedEmits: readonly ExpectedEmit[];
  expectedCalls: readonly ExpectedCall[];
  accesses: Recording<StorageAccess>;
  recordsAccesses: boolean;
  /** Absent until `vm.recordLogs`. */
  recordedLogs?: Recording<Log>;
  arming?: Arming;
  /** For the next call that `cl.assertion` judges. */
  anomalyLevels: ReadonlyMap<Address, number>;
  labelledAssertions: ReadonlyMap<string, LabelledAssertion>;
  labels: ReadonlyMap<Address, string>;
  /** The initcode of each contract, which only names it in traces. */
  creations: ReadonlyMap<Address, Hex>;
  /** Indexed by id. A deleted snapshot leaves a gap. */
  snapshots: readonly (Snapshot | undefined)[];
  /** From `vm.setEnv`. The process's own environment never changes. */
  variables: ReadonlyMap<string, string>;
}

export const INITIAL_CHEATCODE_STATE: Readonly<CheatcodeState> = {
  environment: { block: FIRST_BLOCK, chainId: CHAIN_ID, gasPrice: 0n },
  forks: [],
  persistent: new Set([CHEATCODES, SENDER, TEST_CONTRACT]),
  writesBeforeForks: [],
  pranks: [],
  mocks: [],
  expectedEmits: [],
  expectedCalls: [],
  accesses: new Recording(),
  recordsAccesses: false,
  anomalyLevels: new Map(),
  labelledAssertions: new Map(),
  labels: new Map(),
  creations: new Map(),
  snapshots: [],
  variables: new Map(),
};

/** A copy of a map with one key set. */
export function withEntry<Key, Value>(
  map: ReadonlyMap<Key, Value>,
  key: Key,
  value: Value,
): ReadonlyMap<Key, Value> {
  return new Map(map).set(key, value);
}
