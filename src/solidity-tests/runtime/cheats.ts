import type { BlockEnv } from "../../chain/block";
import type { Address, Hex } from "../../chain/hex";
import type { Write } from "../../chain/state";
import type { Arming } from "./arming";
import { CHAIN_ID, FIRST_BLOCK } from "./defaults";
import type { ExpectedEmit } from "./expect-emit";
import type { ExpectedRevert } from "./expect-revert";
import type { Mock } from "./mocks";
import type { Prank } from "./prank";
import type { LabelledAssertion } from "./validate";

/** What code can learn about its block and transaction. */
export interface Environment {
  readonly block: BlockEnv;
  readonly chainId: bigint;
  readonly gasPrice: bigint;
}

export interface Snapshot {
  readonly environment: Environment;
  /** Every write since the empty state. */
  readonly writes: readonly Write[];
}

/**
 * What cheatcodes have set up. It carries over from `setUp` into each test. Every field is
 * replaced and never changed in place, so a shallow copy keeps tests apart.
 */
export interface Cheats {
  environment: Environment;
  /** At most one for each depth. */
  pranks: readonly Prank[];
  mocks: readonly Mock[];
  expectedRevert?: ExpectedRevert;
  expectedEmits: readonly ExpectedEmit[];
  arming?: Arming;
  labelledAssertions: ReadonlyMap<string, LabelledAssertion>;
  labels: ReadonlyMap<Address, string>;
  /** The initcode of each contract, which only names it in traces. */
  creations: ReadonlyMap<Address, Hex>;
  /** Indexed by id. A deleted snapshot leaves a gap. */
  snapshots: readonly (Snapshot | undefined)[];
  /** From `vm.setEnv`. The process's own environment never changes. */
  variables: ReadonlyMap<string, string>;
}

export const NO_CHEATS: Readonly<Cheats> = {
  environment: { block: FIRST_BLOCK, chainId: CHAIN_ID, gasPrice: 0n },
  pranks: [],
  mocks: [],
  expectedEmits: [],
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
