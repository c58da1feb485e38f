import { getAddress } from "ethers";

import type { Log } from "../chain/receipt";
import type { Judgement } from "../engine/judge";
import { verdictOf } from "../engine/summarize";
import type { VerdictStatus } from "../engine/verdict";
import type { Project } from "../project/project";
import { type CallNode, callTree } from "./call-tree";
import { type AdopterChanges, adopterChanges } from "./changes";
import { consoleLines } from "./contract-logs";
import { decodeLog } from "./decode";
import { Names, shortHex } from "./names";
import { reportRun, type RunReport } from "./run-report";
import { unguardedFunctions } from "./unguarded";

/** Each one is run again to find its line, so only this many failed runs get one. */
const MOST_DIAGNOSED = 20;

/** All that an explanation says, as JSON. Its text comes from the chain: escape it before showing it. */
export interface Account {
  readonly status: VerdictStatus;
  readonly runs: readonly RunReport[];
  readonly calls: CallNode;
  readonly changes: readonly AdopterChanges[];
  readonly events: readonly string[];
  readonly warnings: readonly string[];
  /** The functions through which any other builder would include a violation. */
  readonly unguarded?: readonly string[];
  /** What the transaction's own contracts passed to `console.log`. */
  readonly console?: readonly string[];
  /** The addresses behind the names. */
  readonly addresses: readonly { readonly name: string; readonly address: string }[];
}

function describeEvent(log: Log, names: Names): string {
  const event = decodeLog(names.catalog, log, names.abisAt(log.address));
  const emitter = names.account(log.address);
  return event
    ? `${emitter}.${event.fragment.name}(${names.values(event.fragment.inputs, event.args)})`
    : `${emitter} topics [${log.topics.join(", ")}], data ${shortHex(log.data)}`;
}

export async function accountOf(judgement: Judgement, project: Project): Promise<Account> {
  const { status, trace, executed } = judgement;
  const names = await Names.of(judgement, project);
  const runs: RunReport[] = [];
  let failures = 0;
  for (const run of judgement.runs) {
    if (run.outcome === "failed") failures++;
    runs.push(await reportRun(run, names, failures <= MOST_DIAGNOSED ? project : undefined));
  }
  const addresses = new Set([
    ...names.accounts.keys(),
    ...trace.calls.map(({ frame }) => frame.codeAddress),
  ]);
  const logged = consoleLines(trace.root);
  return {
    status,
    runs,
    calls: callTree(judgement, names),
    changes: await adopterChanges(executed, names, project),
    events: trace.logs.map((log) => describeEvent(log, names)),
    warnings: verdictOf(judgement).warnings,
    ...(judgement.unguarded && { unguarded: unguardedFunctions(judgement, names) }),
    ...(logged.length > 0 && { console: logged }),
    addresses: [...addresses].map((address) => ({
      name: names.account(address),
      address: getAddress(address),
    })),
  };
}
