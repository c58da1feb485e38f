// Tells the checks that `guard` added from those of the batch's author.
import { concat, keccak256 } from "ethers";

import { CredibleError } from "../../errors";
import type { Batch, Step } from "../steps/batch";

/** The key of a Safe file's `meta` that lists them. */
const RECORD = "credibleGuard";
const VERSION = 1;

const SAFE_MESSAGE = /^Unexpected Safe [a-z ]+$/;
const OTHER_MESSAGE = new RegExp(
  "^((\\w+|native coin|token 0x\\w{40}( #\\d+)?) balance too low|Allowance too high|" +
    "Unexpected (NFT owner|NFT approval|operator|owner|role)|Batch expired)$",
);

export function recordChecks<Guarded extends Batch>(
  batch: Guarded,
  added: readonly Step[],
): Guarded {
  const record = { version: VERSION, checks: added.map(hashOf) };
  const meta = { ...batch.safeFile?.meta, [RECORD]: record };
  return { ...batch, safeFile: { ...batch.safeFile, meta } };
}

/** The batch as it was before any `guard`, and the checks that this takes out of it. */
export function withoutOwnChecks<Guarded extends Batch>(
  batch: Guarded,
): { batch: Guarded; removed: Step[] } {
  const own = new Set(recorded(batch) ?? recognised(batch.steps));
  const steps = batch.steps
    .filter((step) => !own.has(step))
    .map((step, index) => ({ ...step, number: index + 1 }));
  return { batch: { ...batch, steps }, removed: batch.steps.filter((step) => own.has(step)) };
}

export function hashOf({ to, data }: Step): string {
  return keccak256(concat([to, data]));
}

function isCheck({ check, value }: Step): boolean {
  return check !== undefined && value === 0n;
}

function recorded({ source, steps, safeFile }: Batch): Step[] | undefined {
  const record = safeFile?.meta[RECORD] as { version?: unknown; checks?: unknown } | undefined;
  if (!record) return undefined;
  if (record.version !== VERSION || !Array.isArray(record.checks)) {
    throw new CredibleError(
      `${source}: meta.${RECORD} is not a record of version ${VERSION}. Upgrade hardhat-credible, ` +
        "or remove the key.",
    );
  }
  // From the end, and each hash once: an equal check further up is the author's.
  const left = new Set<unknown>(record.checks);
  return [...steps].reverse().filter((step) => isCheck(step) && left.delete(hashOf(step)));
}

/**
 * A file of release 0.1.0 has no record, and the Safe app drops it. There our checks are known by
 * their messages, in an unbroken run of checks that pins a setting of the Safe.
 */
function recognised(steps: readonly Step[]): Step[] {
  const runs: Step[][] = [[]];
  for (const step of steps) {
    if (isCheck(step)) runs.at(-1)?.push(step);
    else runs.push([]);
  }
  const says = (step: Step | undefined, pattern: RegExp): boolean =>
    pattern.test(step?.check?.message ?? "");
  const isWorded = (step?: Step): boolean => says(step, SAFE_MESSAGE) || says(step, OTHER_MESSAGE);
  // For another contract than ours, a check for code goes before the first read of a target.
  const precedes = ({ check }: Step, next?: Step): boolean =>
    check?.subject === "Code" && !check.message && check.target === next?.check?.target;
  return runs
    .filter((run) => run.some((step) => says(step, SAFE_MESSAGE)))
    .flatMap((run) =>
      run.filter(
        (step, at) => isWorded(step) || (precedes(step, run[at + 1]) && isWorded(run[at + 1])),
      ),
    );
}
