import { id } from "ethers";

import type { BlockEnv } from "../../chain/block";
import { CachedState } from "../../chain/overlay";
import { SolidityAssertion } from "../../engine/assertion/solidity-assertion";
import type { AssertionSet } from "../../engine/judge";
import type { ExecutionEnv } from "../../engine/trace/execute";
import type { Connection } from "../../project/context";
import { Lookout } from "./lookout";
import { type Clock, clockOf, Mirror } from "./mirror";

/** How many accounts and slots stay cached before the cache starts afresh. */
const MOST_CACHED = 100_000;

/** The network as the set-up left it, from which every sequence starts. */
export class Simulator {
  readonly mirror: Mirror;
  readonly lookout: Lookout;
  /** Whether an assertion is JavaScript, which can read through the provider. */
  readonly hasChecks: boolean;
  base: CachedState;

  private constructor(
    readonly connection: Connection,
    readonly executionEnv: ExecutionEnv,
    readonly assertionSet: AssertionSet,
    /** The set-up's last block. Time moves on from it by steps, never by the wall clock. */
    readonly start: Clock,
    readonly txGas: bigint,
  ) {
    this.mirror = new Mirror(connection.direct, start);
    this.lookout = new Lookout(connection);
    this.hasChecks = assertionSet.registrations.some(
      ({ assertion }) => !(assertion instanceof SolidityAssertion),
    );
    this.base = new CachedState(executionEnv.state);
  }

  static async open(connection: Connection, txGas: number): Promise<Simulator> {
    const assertionSet = await connection.assertionSet();
    const executionEnv = await connection.executionEnv();
    const start = await clockOf(connection.provider);
    return new Simulator(connection, executionEnv, assertionSet, start, BigInt(txGas));
  }

  /** Ends the sequence that was running, as only one at a time can be mirrored. */
  async rewind(): Promise<void> {
    await this.mirror.reset();
    if (this.base.fetched > MOST_CACHED)
      this.base = new CachedState((await this.connection.executionEnv()).state);
  }

  async close(): Promise<void> {
    this.lookout.leave();
    await this.mirror.reset();
  }

  /** Hashes and randomness of blocks that exist only in memory follow from their numbers. */
  blockAt({ number, timestamp }: Clock): BlockEnv {
    const { block } = this.executionEnv;
    return {
      ...block,
      number,
      timestamp,
      prevRandao: async () => BigInt(id(`randomness ${number - 1n}`)),
      hashOf: async (of) => (of > this.start.number ? id(`block ${of}`) : block.hashOf(of)),
    };
  }
}
