import { id } from "ethers";

import type { BlockEnv } from "../../chain/block";
import { CachedState } from "../../chain/overlay";
import { SolidityAssertion } from "../../engine/assertion/solidity-assertion";
import type { AssertionSet } from "../../engine/judge";
import type { ExecutionEnv } from "../../engine/trace/execute";
import type { Connection } from "../../project/context";
import { ProviderInterceptor } from "./provider-interceptor";
import { type BlockTime, latestBlockTime, NetworkStateWriter } from "./network-state-writer";

/** How many accounts and slots stay cached before the cache starts afresh. */
const MOST_CACHED = 100_000;

/** The network as the set-up left it, from which every sequence starts. */
export class BaseChain {
  readonly stateWriter: NetworkStateWriter;
  readonly interceptor: ProviderInterceptor;
  /** Whether an assertion is JavaScript, which can read through the provider. */
  readonly hasChecks: boolean;
  state: CachedState;

  private constructor(
    readonly connection: Connection,
    readonly executionEnv: ExecutionEnv,
    readonly assertionSet: AssertionSet,
    /** The set-up's last block. Time moves on from it by steps, never by the wall clock. */
    readonly start: BlockTime,
    readonly txGas: bigint,
  ) {
    this.stateWriter = new NetworkStateWriter(connection.direct, start);
    this.interceptor = new ProviderInterceptor(connection);
    this.hasChecks = assertionSet.registrations.some(
      ({ assertion }) => !(assertion instanceof SolidityAssertion),
    );
    this.state = new CachedState(executionEnv.state);
  }

  static async open(connection: Connection, txGas: number): Promise<BaseChain> {
    const assertionSet = await connection.assertionSet();
    const executionEnv = await connection.executionEnv();
    const start = await latestBlockTime(connection.provider);
    return new BaseChain(connection, executionEnv, assertionSet, start, BigInt(txGas));
  }

  /** Takes the last sequence's state out of the network, which can hold only one at a time. */
  async rewind(): Promise<void> {
    await this.stateWriter.reset();
    if (this.state.fetched > MOST_CACHED)
      this.state = new CachedState((await this.connection.executionEnv()).state);
  }

  async close(): Promise<void> {
    this.interceptor.leave();
    await this.stateWriter.reset();
  }

  /** Hashes and randomness of blocks that exist only in memory follow from their numbers. */
  blockAt({ number, timestamp }: BlockTime): BlockEnv {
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
