// What the formats that we define have in common.

import type { Call } from "../abi/calldata";
import type { Batch } from "../steps/batch";
import type { Field } from "../input/field";
import { readAddress, readHex, readInteger } from "../input/values";
import { quote } from "../input/quote";
import { stepsIn } from "../steps/read-steps";
import type { Destination } from "./format";
import { type PlacedCall, readLabels, toSteps, writeLabels } from "./labels";

const VERSION = 1;

export const ENVELOPE = ["version", "format", "chainId", "from", "functions"];

export function requireVersion(root: Field): void {
  const version = root.get("version");
  if (version && Number(version.text()) !== VERSION) {
    version.fail(`this release reads version ${VERSION} only. Upgrade hardhat-credible.`);
  }
}

export function writeEnvelope(format: string, batch: Batch, { chainId }: Destination): object {
  const functions = writeLabels(batch.steps);
  return { version: VERSION, format, chainId: String(chainId), from: batch.from, functions };
}

export function readEnvelope(
  format: string,
  root: Field,
  calls: readonly PlacedCall[],
): Pick<Batch, "from" | "chainId" | "steps"> {
  requireVersion(root);
  requireDerived(root, { format });
  const [from, chainId] = [root.get("from"), root.get("chainId")];
  return {
    from: from && readAddress(from),
    chainId: chainId && readInteger(chainId),
    steps: toSteps(calls, readLabels(root.get("functions"))),
  };
}

/** A proposal or an operation: three lists of the same length. */
export function toColumns(calls: readonly Call[]): [string[], string[], string[]] {
  return [
    calls.map(({ to }) => to),
    calls.map(({ value }) => String(value)),
    calls.map(({ data }) => data),
  ];
}

export function readColumns(root: Field, dataKey: string): PlacedCall[] {
  const targets = stepsIn(root.require("targets"));
  const [values, data] = [readColumn(root, "values"), readColumn(root, dataKey)];
  return targets.map((target, index) => ({
    origin: target.origin,
    to: readAddress(target),
    value: readInteger(values[index] as Field),
    data: readHex(data[index] as Field),
  }));
}

/** A list with one item for each target. */
export function readColumn(root: Field, key: string): readonly Field[] {
  const [{ length }, items] = [root.require("targets").list(), root.require(key).list()];
  if (items.length !== length) {
    root.require(key).fail(`${length} targets need as many items, not ${items.length}.`);
  }
  return items;
}

/** Refuses a file whose ready-made calldata or id is not that of the calls that we show. */
export function requireDerived(root: Field, derived: Readonly<Record<string, string>>): void {
  for (const [key, value] of Object.entries(derived)) {
    const field = root.get(key);
    if (field && field.text().toLowerCase() !== value) {
      field.fail(`the rest of the file gives ${quote(value)}. It was edited; export it again.`);
    }
  }
}
