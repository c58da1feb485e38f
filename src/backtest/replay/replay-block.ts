import type { Hex } from "../../chain/hex";
import type { AssertionSet } from "../../engine/judge";
import type { Memory } from "../../engine/memory";
import { messageOf } from "../../errors";
import { involves, type Watch } from "../discovery/watch";
import type { Client } from "../node/client";
import type { Describe, Finding } from "../results";
import type { BacktestTransaction } from "../types";
import type { LoadedBlock } from "./block-loader";
import { assertionRulesOf } from "./block-rules";
import { BlockState } from "./block-state";
import { environmentOf, isArbosInternal, translate } from "./chain-families";
import { NotModelledError, withNativeContracts } from "./native-contracts";
import { learnPrestate } from "./prestates";
import { type Replayed, replayTransaction } from "./replay-transaction";

export interface ReplayOptions {
  readonly rpc: Client;
  readonly assertionSet: AssertionSet;
  readonly watch: Watch;
  /** The transactions that discovery found. Without it, any may be one. */
  readonly candidates?: ReadonlySet<Hex>;
  /** Judges this transaction alone, whatever it involves. */
  readonly only?: Hex;
  readonly describe: Describe;
}

export interface BlockOutcome {
  readonly results: readonly BacktestTransaction[];
  readonly memory: Memory;
}

/**
 * Goes through a block from its first transaction, so that each one is judged on the state it met.
 * A transaction that has a diff is not executed.
 */
export async function replayBlock(
  loaded: LoadedBlock,
  options: ReplayOptions,
): Promise<BlockOutcome> {
  const { rpc, assertionSet, watch, candidates, only, describe } = options;
  const { header, rules, family, development, transactions, receipts, prestates, diffs } = loaded;
  const state = new BlockState(loaded.state);
  const place = { blockNumber: BigInt(header.number), chainId: rules.chainId };
  const executionEnv = {
    ...{ rules, family, development },
    block: environmentOf(loaded, rpc),
    state: withNativeContracts(state, family, place),
  };
  const assertionRules = assertionRulesOf(rules);
  const results: BacktestTransaction[] = [];
  let { memory } = assertionSet;
  let restsOnDiffs = false;
  /** Why the state is unknown from here on. */
  let lost: string | undefined;

  for (const [index, mined] of transactions.entries()) {
    const { hash, from, to } = mined;
    const [receipt, diff] = [receipts[index]!, diffs[index]];
    if (isArbosInternal(mined, family) && hash !== only) continue;
    if (diff) {
      state.applyDiff(diff);
      // Some tracers do not see the fees that a chain pays outside the EVM.
      const { credits } = await translate(mined, receipt, executionEnv);
      await state.credit(credits.filter(([address]) => !diff[address]?.balance));
      restsOnDiffs = true;
      continue;
    }

    const judged = only === undefined || only === hash;
    let finding: Finding | undefined = lost === undefined ? undefined : { fault: lost };
    let replayed: Replayed | undefined;
    let doubtsDiffs = false;
    if (lost === undefined) {
      try {
        await learnPrestate(loaded.state, prestates[index] ?? {}, state);
        const registrations = judged ? assertionSet.registrations : [];
        const inForce = { ...assertionSet, registrations, memory, assertionRules };
        finding = replayed = await replayTransaction(mined, receipt, executionEnv, inForce);
      } catch (error) {
        finding = { fault: messageOf(error) };
        lost = `its state is unknown, since ${hash} before it could not be replayed: ${finding.fault}`;
        doubtsDiffs = restsOnDiffs && !(error instanceof NotModelledError);
      }
    }
    rpc.throwIfClosed();
    if (loaded.state.failure) throw loaded.state.failure;
    if (doubtsDiffs) return replayBlock(await loaded.withoutDiffs(), options);

    const trace = replayed?.judgement?.trace;
    const direct = watch.has(from) || watch.has(to ?? from);
    const involved = trace
      ? involves(watch, trace)
      : direct || (!replayed && (candidates?.has(hash) ?? true));
    if (only === hash || (judged && involved)) {
      results.push(await describe({ hash, blockNumber: Number(header.number), index }, finding!));
      // History included the transaction even if it violates, so the windows follow it.
      memory = replayed?.judgement?.memory ?? memory;
    }
    if (replayed === undefined) continue;
    state.apply(replayed.writes);
    await state.credit(replayed.credits);
  }
  await loaded.save();
  return { results, memory };
}
