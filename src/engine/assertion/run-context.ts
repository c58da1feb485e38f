import { getAddress } from "ethers";

import type { Awaitable } from "../../chain/awaitable";
import { type Address, MAX_UINT256, NO_BYTES, words } from "../../chain/hex";
import type { AccountState, StateReader } from "../../chain/state";
import { ASSERTION, CALLER, PH } from "../addresses";
import { Layer, World } from "../evm/world";
import { PORTABILITY, type PortabilityCase } from "../portability";
import type { RunRequest } from "../registration";
import type { ExecutedTransaction } from "../executed-transaction";
import { markOf, POST_TX, type SnapshotId, snapshotKey } from "../snapshot";
import type { Trace } from "../trace/trace";
import type { Deployment } from "./deploy";

const PH_ACCOUNT = { nonce: 1n, balance: MAX_UINT256, code: Uint8Array.of(0xde, 0xad) };
const OWN_ACCOUNTS = [ASSERTION, CALLER, PH];

/** The state of one run of a Solidity assertion: what the `ph` functions act on. */
export class RunContext {
  readonly executed: ExecutedTransaction;
  readonly trace: Trace;
  readonly adopter: Address;
  readonly world: World;
  readonly logs: string[] = [];
  readonly warnings = new Set<string>();
  /** This run's writes to the persistent store. */
  readonly stored = new Map<bigint, bigint>();

  private readonly forks = new Map<string, Layer>();
  private readonly paidFor = new Set<string>();

  private constructor(
    readonly request: RunRequest,
    readonly deployment: Deployment,
    /** The assertion, its caller and `ph`. They are the same on every snapshot, whatever the chain has there. */
    private readonly own: StateReader,
  ) {
    this.executed = request.executed;
    this.trace = request.executed.index.trace;
    this.adopter = request.registration.adopter;
    const ownLayer = new Layer(own);
    this.world = new World(
      this.stateAt(POST_TX),
      new Map(OWN_ACCOUNTS.map((address) => [address, ownLayer])),
    );
    this.forks.set(snapshotKey(POST_TX), this.world.live);
  }

  static async open(request: RunRequest, deployment: Deployment, gas: bigint): Promise<RunContext> {
    const { strict, block } = request.executed;
    const { code, nonce } = await deployment.state.account(ASSERTION);
    const accounts: Record<Address, AccountState> = {
      // While the constructor's contracts exist, a creation must not land on one of them.
      [ASSERTION]: { nonce: strict ? 1n : nonce, balance: MAX_UINT256, code },
      [CALLER]: { nonce: 43n, balance: MAX_UINT256 - gas * block.baseFee, code: NO_BYTES },
      [PH]: PH_ACCOUNT,
    };
    const own: StateReader = {
      account: (address) => accounts[address]!,
      storage: (address, slot) => deployment.state.storage(address, slot),
    };
    return new RunContext(request, deployment, own);
  }

  /** A snapshot as it was, whatever this run has written. */
  stateAt(snapshot: SnapshotId): StateReader {
    const chain = this.executed.index.stateAt(markOf(this.trace, snapshot));
    const source = (address: Address): StateReader => {
      if (OWN_ACCOUNTS.includes(address)) return this.own;
      if (!this.deployment.helpers.has(address)) return chain;
      this.warn("constructorContract", getAddress(address));
      return this.executed.strict ? chain : this.deployment.state;
    };
    return {
      account: (address) => source(address).account(address),
      storage: (address, slot) => source(address).storage(address, slot),
    };
  }

  isLive(snapshot: SnapshotId): boolean {
    return this.forks.get(snapshotKey(snapshot)) === this.world.live;
  }

  /** Makes a snapshot the state that opcodes see. Its writes and warm sets are kept for a return. */
  switchTo(snapshot: SnapshotId): void {
    const key = snapshotKey(snapshot);
    this.world.live = this.forks.get(key) ?? new Layer(this.stateAt(snapshot));
    this.forks.set(key, this.world.live);
  }

  /** Passes the cost of building a snapshot to `charge`, the first time that the run uses it. */
  payFor(snapshot: SnapshotId, charge: (gas: bigint) => void): Awaitable<void> {
    if ("callId" in snapshot && !this.paidFor.has(snapshotKey(snapshot)))
      return this.chargeFor(snapshot, charge);
  }

  private async chargeFor(snapshot: SnapshotId, charge: (gas: bigint) => void): Promise<void> {
    const mark = markOf(this.trace, snapshot);
    const state = this.executed.index.stateAt(mark);
    let bytes = 0;
    for (const address of this.trace.touched.slice(0, mark.touched)) {
      const slots = this.trace.accessedSlots.get(address)?.size ?? 0;
      bytes += 92 + (await state.account(address)).code.length + 32 * slots;
    }
    charge(3n * words(bytes));
    this.paidFor.add(snapshotKey(snapshot));
  }

  /** Whether something that Phylax would not do may go ahead. If it does, the verdict warns. */
  permits(what: PortabilityCase, subject: string): boolean {
    if (!this.executed.strict) this.warn(what, subject);
    return !this.executed.strict;
  }

  warn(what: PortabilityCase, subject: string): void {
    this.warnings.add(PORTABILITY[what](subject));
  }
}
