import type { Address, Hex } from "../../chain/hex";
import { Overlay } from "../../chain/overlay";
import type { AssertionSet } from "../../engine/judge";
import type { Memory } from "../../engine/memory";
import { messageOf } from "../../errors";
import { involves, type Watch } from "../discovery/watch";
import type { Client } from "../node/client";
import type { Describe, Finding } from "../results";
import type { BacktestTransaction } from "../types";
import type { LoadedBlock } from "./block-loader";
import { environmentOf, familyOf, isArbosInternal } from "./chain-families";
import { learnPrestate } from "./prestates";
import { type Replayed, replayTransaction } from "./replay-transaction";
import { assertionRulesOf } from "./block-rules";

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

async function settle(state: Overlay, { writes, credits }: Replayed): Promise<void> {
  state.apply(writes);
  for (const [address, amount] of credits) {
    if (amount === 0n) continue;
    const old = await state.account(address);
    state.write({ kind: "account", address, account: { ...old, balance: old.balance + amount } });
  }
}

/** Replays a block from its first transaction, so that each one is judged on the state it met. */
export async function replayBlock(
  loaded: LoadedBlock,
  { rpc, assertionSet, watch, candidates, only, describe }: ReplayOptions,
): Promise<BlockOutcome> {
  const { header, rules, development, transactions, receipts, prestates } = loaded;
  const state = new Overlay(loaded.state);
  const family = familyOf(loaded);
  const executionEnv = { rules, block: environmentOf(loaded, rpc), state, family, development };
  const assertionRules = assertionRulesOf(rules);
  const wiped = new Set<Address>();
  const results: BacktestTransaction[] = [];
  let { memory } = assertionSet;
  /** Why the state is unknown from here on. */
  let lost: string | undefined;

  for (const [index, mined] of transactions.entries()) {
    const { hash, from, to } = mined;
    if (isArbosInternal(mined, family) && hash !== only) continue;
    const judged = only === undefined || only === hash;
    let finding: Finding | undefined = lost === undefined ? undefined : { fault: lost };
    let replayed: Replayed | undefined;
    if (lost === undefined) {
      try {
        await learnPrestate(loaded.state, prestates[index] ?? {}, wiped);
        const registrations = judged ? assertionSet.registrations : [];
        const inForce = { ...assertionSet, registrations, memory, assertionRules };
        finding = replayed = await replayTransaction(
          mined,
          receipts[index]!,
          executionEnv,
          inForce,
        );
      } catch (error) {
        finding = { fault: messageOf(error) };
        lost = `its state is unknown, since ${hash} before it could not be replayed: ${finding.fault}`;
      }
    }
    rpc.throwIfClosed();
    if (loaded.state.failure) throw loaded.state.failure;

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
    await settle(state, replayed);
    for (const write of replayed.writes) if (write.kind === "wipe") wiped.add(write.address);
  }
  await loaded.save();
  return { results, memory };
}
