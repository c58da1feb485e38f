import type { Address } from "../../chain/hex";
import type { StateReader, Write } from "../../chain/state";
import type { Fork, SavedState } from "./cheatcode-state";
import { CheatcodeError } from "./errors";
import type { TestRun } from "./test-run";

/** A fork's chain, except for the persistent accounts, which stay with the chain they came from. */
class ForkBase implements StateReader {
  constructor(
    private readonly chain: StateReader,
    private readonly persistent: ReadonlyMap<Address, StateReader>,
  ) {}

  static readerOf(base: StateReader, address: Address): StateReader {
    return base instanceof ForkBase ? (base.persistent.get(address) ?? base.chain) : base;
  }

  static with(base: StateReader, added: readonly [Address, StateReader][]): ForkBase {
    return base instanceof ForkBase
      ? new ForkBase(base.chain, new Map([...base.persistent, ...added]))
      : new ForkBase(base, new Map(added));
  }

  account(address: Address): ReturnType<StateReader["account"]> {
    return ForkBase.readerOf(this, address).account(address);
  }

  storage(address: Address, slot: bigint): ReturnType<StateReader["storage"]> {
    return ForkBase.readerOf(this, address).storage(address, slot);
  }
}

/**
 * `target`, with the persistent accounts as the run has them now. One that is empty in the present
 * state is read from the target's chain.
 */
async function withPersistent(run: TestRun, target: SavedState): Promise<SavedState> {
  const current = run.save();
  const kept = new Set<Address>();
  for (const address of run.cheats.persistent) {
    const { nonce, balance, code } = await run.world.account(address);
    const isWritten = current.writes.some((write) => write.address === address);
    if (isWritten || nonce > 0n || balance > 0n || code.length > 0) kept.add(address);
  }
  return {
    base: ForkBase.with(
      target.base,
      [...kept].map((address) => [address, ForkBase.readerOf(current.base, address)]),
    ),
    writes: [
      ...target.writes.filter(({ address }) => !kept.has(address)),
      ...current.writes.filter(({ address }) => kept.has(address)),
    ],
  };
}

/** Like forge, every fork starts with the contracts that the same run created before the first. */
function writesOfNewContracts(run: TestRun): Write[] {
  const isNew = (address: Address): boolean =>
    run.cheats.creations.has(address) && !run.start.cheats.creations.has(address);
  return run.save().writes.filter(({ address }) => isNew(address));
}

/** The active fork as the run leaves it. forge keeps a changed block number and time, and no other field. */
function leave(run: TestRun, fork: Fork): Fork {
  const { number, timestamp } = run.cheats.environment.block;
  return { ...fork, block: { ...fork.block, number, timestamp }, changed: run.save() };
}

/** Moves the run to a fork. A frame that fails afterwards moves it back. */
export async function selectFork(run: TestRun, id: number): Promise<void> {
  const { cheats } = run;
  const { forks, activeFork, environment } = cheats;
  const target = forks[id];
  if (target === undefined) {
    throw new CheatcodeError(`there is no fork ${id}. Pass the id that vm.createFork returned`);
  }
  if (id === activeFork) return;
  if (activeFork === undefined) cheats.writesBeforeForks = writesOfNewContracts(run);
  const saved = target.changed ?? { base: target.state, writes: cheats.writesBeforeForks };
  run.replaceState(await withPersistent(run, saved), {
    forks:
      activeFork === undefined ? forks : forks.with(activeFork, leave(run, forks[activeFork]!)),
    activeFork: id,
    environment: { ...environment, block: target.block, chainId: target.chainId },
  });
}
