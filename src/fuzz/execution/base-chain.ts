import { id } from "ethers";

import type { BlockEnv } from "../../chain/block";
import { CachedState } from "../../chain/overlay";
import type { StateReader } from "../../chain/state";
import { type Builder, builderWrite } from "../../engine/builders";
import type { AssertionSet } from "../../engine/judge";
import type { ExecutionEnv } from "../../engine/trace/execute";
import { CredibleError } from "../../errors";
import type { Connection } from "../../project/context";
import { CheckAssertion } from "../../registration/check/check-assertion";
import { ProviderInterceptor } from "./provider-interceptor";
import { type BlockTime, latestBlockTime, NetworkStateWriter } from "./network-state-writer";

/** How many accounts and slots stay cached before the cache starts afresh. */
const MOST_CACHED = 100_000;

export interface ChainSettings {
  readonly txGas: number;
  /** By default the one that the set-up has left. */
  readonly builder?: Builder;
}

/** The network as the set-up left it, from which every sequence starts. */
export class BaseChain {
  readonly stateWriter: NetworkStateWriter;
  readonly interceptor: ProviderInterceptor;
  /** Whether an assertion is JavaScript, which can read through the provider. */
  readonly hasChecks: boolean;
  /** A gas price of zero passes every block guard, so it is used only where guards are open anyway. */
  readonly paysForGas: boolean;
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
    const { registrations, every = [], builder = "credible" } = assertionSet;
    this.hasChecks = [...registrations, ...every.map(({ template }) => template)].some(
      ({ assertion }) => assertion instanceof CheckAssertion,
    );
    this.paysForGas = builder === "other";
    this.state = this.cached(executionEnv.state);
  }

  static async open(connection: Connection, { txGas, builder }: ChainSettings): Promise<BaseChain> {
    const current = await connection.assertionSet();
    if (builder === "other" && !current.registries?.length) {
      throw new CredibleError(
        'The builder "other" needs a registry for block guards to ask. Call credible.registry() in the set-up.',
      );
    }
    const assertionSet = { ...current, builder: builder ?? current.builder };
    const executionEnv = await connection.executionEnv();
    const start = await latestBlockTime(connection.provider);
    return new BaseChain(connection, executionEnv, assertionSet, start, BigInt(txGas));
  }

  /** Where the first transaction of a sequence runs. */
  get firstExecutionEnv(): ExecutionEnv {
    const { number, timestamp } = this.start;
    const block = this.blockAt({ number: number + 1n, timestamp: timestamp + 1n });
    return { rules: this.executionEnv.rules, block, state: this.state };
  }

  /** Takes the last sequence's state out of the network, which can hold only one at a time. */
  async rewind(): Promise<void> {
    await this.stateWriter.reset();
    if (this.state.fetched > MOST_CACHED)
      this.state = this.cached((await this.connection.executionEnv()).state);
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

  private cached(network: StateReader): CachedState {
    const { registries = [], builder = "credible" } = this.assertionSet;
    return new CachedState(network).apply(registries.map((each) => builderWrite(each, builder)));
  }
}
