import { getAddress } from "ethers";

import { type Address, toQuantity } from "../chain/hex";
import type { ExecutedTransaction } from "../engine/executed-transaction";
import { START } from "../engine/trace/trace";
import { transfersIn } from "../engine/trace/transfers";
import type { Project } from "../project/project";
import { buildDetailsOf } from "./build-info";
import { ether } from "./call-tree";
import type { Names } from "./names";
import { slotName, StorageNames } from "./storage-names";

export interface Change {
  /** A variable such as `balances[sender]`, a bare slot, or "ETH balance". */
  readonly what: string;
  readonly before: string;
  /** Equal to `before` for a value that changed and was put back. */
  readonly after: string;
}

/** What a transaction did to one adopter, as JSON. */
export interface AdopterChanges {
  readonly address: string;
  readonly name: string;
  readonly changes: readonly Change[];
  /** The net of the ERC-20 transfers that were logged, with its sign. */
  readonly tokens: readonly { readonly token: string; readonly net: string }[];
}

async function storageChanges(
  { index }: ExecutedTransaction,
  adopter: Address,
  names: Names,
  project: Project,
): Promise<Change[]> {
  const histories = new Map<bigint, bigint[]>();
  for (const { slot, previous, value } of index.changesTo(adopter)) {
    if (!histories.has(slot)) histories.set(slot, [previous]);
    histories.get(slot)!.push(value);
  }
  if (histories.size === 0) return [];

  const layouts: StorageNames[] = [];
  for (const contract of names.contracts.get(adopter) ?? []) {
    const layout = (await buildDetailsOf(project, contract))?.layout;
    if (layout) layouts.push(new StorageNames(layout, index.trace.preimages, names));
  }

  return [...histories].flatMap(([slot, words]) => {
    const [first, last] = [words[0]!, words.at(-1)!];
    for (const layout of layouts) {
      const changes = layout.fieldsAt(slot).flatMap((field) => {
        const [before, after] = [layout.valueText(field, first), layout.valueText(field, last)];
        const moved = words.some((word) => layout.valueText(field, word) !== before);
        return moved ? [{ what: field.label, before, after }] : [];
      });
      if (changes.length > 0) return changes;
    }
    return [{ what: slotName(slot), before: toQuantity(first), after: toQuantity(last) }];
  });
}

async function balanceChange({ index }: ExecutedTransaction, adopter: Address): Promise<Change[]> {
  const { journal, root } = index.trace;
  // An account that was not written may not have been read either, and the chain has moved on.
  if (!journal.some(({ kind, address }) => kind === "account" && address === adopter)) return [];
  const { balance: before } = await index.stateAt(START).account(adopter);
  const { balance: after } = await index.stateAt(root.post).account(adopter);
  return before === after
    ? []
    : [{ what: "ETH balance", before: ether(before), after: ether(after) }];
}

function tokenChanges(
  { index }: ExecutedTransaction,
  adopter: Address,
  names: Names,
): AdopterChanges["tokens"] {
  const nets = new Map<Address, bigint>();
  for (const { token, from, to, value } of transfersIn(index.trace.logs)) {
    const net = (to === adopter ? value : 0n) - (from === adopter ? value : 0n);
    if (net !== 0n) nets.set(token, (nets.get(token) ?? 0n) + net);
  }
  return [...nets].map(([token, net]) => ({
    token: names.account(token),
    net: `${net > 0n ? "+" : ""}${net}`,
  }));
}

/** Of each adopter that the transaction changed. */
export async function adopterChanges(
  executed: ExecutedTransaction,
  names: Names,
  project: Project,
): Promise<AdopterChanges[]> {
  const all: AdopterChanges[] = [];
  if (!executed.index.trace.success) return all;
  for (const adopter of executed.adopters) {
    const changes = [
      ...(await balanceChange(executed, adopter)),
      ...(await storageChanges(executed, adopter, names, project)),
    ];
    const tokens = tokenChanges(executed, adopter, names);
    if (changes.length + tokens.length > 0)
      all.push({ address: getAddress(adopter), name: names.account(adopter), changes, tokens });
  }
  return all;
}
