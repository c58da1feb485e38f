import type { Address, Hex } from "../../chain/hex";
import type { StateReader, StorageWrite } from "../../chain/state";
import { type JournalEntry, slotKey } from "../evm/world";
import type { CallRecord, Mark, Trace } from "./trace";

export type SlotWrite = StorageWrite & { readonly previous: bigint };

interface Placed<Entry> {
  readonly position: number;
  readonly entry: Entry;
}

function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

function lastBefore<Entry>(
  list: readonly Placed<Entry>[] = [],
  end: number,
): Placed<Entry> | undefined {
  let low = 0;
  let high = list.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (list[middle]!.position < end) low = middle + 1;
    else high = middle;
  }
  return list[low - 1];
}

/** Look-ups into a trace that do not grow with its length. */
export class TraceIndex {
  private readonly callsByTarget = new Map<string, CallRecord[]>();
  private readonly accountWrites = new Map<
    Address,
    Placed<Extract<JournalEntry, { kind: "account" }>>[]
  >();
  private readonly slotWrites = new Map<string, Placed<SlotWrite>[]>();
  private readonly storageWrites = new Map<Address, SlotWrite[]>();
  private readonly wipes = new Map<Address, Placed<unknown>[]>();
  private readonly movers = new Set<Address>();

  /** @param before The state that the trace began from. */
  constructor(
    readonly trace: Trace,
    private readonly before: StateReader,
  ) {
    for (const call of trace.calls) {
      append(this.callsByTarget, call.frame.target, call);
      append(this.callsByTarget, call.frame.target + call.selector, call);
    }
    trace.journal.forEach((entry, position) => {
      if (entry.kind === "account") append(this.accountWrites, entry.address, { position, entry });
      else if (entry.kind === "wipe") append(this.wipes, entry.address, { position, entry });
      else {
        append(this.slotWrites, slotKey(entry.address, entry.slot), { position, entry });
        append(this.storageWrites, entry.address, entry);
      }
    });
    for (const { from, to } of trace.movements) this.movers.add(from).add(to);
  }

  /** The surviving calls with this target, and with this selector if one is given, in id order. */
  callsTo(target: Address, selector: Hex = ""): readonly CallRecord[] {
    return this.callsByTarget.get(target + selector) ?? [];
  }

  /** Every surviving SSTORE to the account, those of the value that the slot held too. */
  writesTo(address: Address): readonly SlotWrite[] {
    return this.storageWrites.get(address) ?? [];
  }

  /** The surviving SSTOREs that changed the slot, or any slot of the account. */
  changesTo(address: Address, slot?: bigint): SlotWrite[] {
    const writes =
      slot === undefined
        ? this.writesTo(address)
        : (this.slotWrites.get(slotKey(address, slot)) ?? []).map(({ entry }) => entry);
    return writes.filter(({ value, previous }) => value !== previous);
  }

  movedEther(address: Address): boolean {
    return this.movers.has(address);
  }

  /** The state at a moment of the transaction. Nothing is copied. */
  stateAt({ journal: end }: Mark): StateReader {
    return {
      account: (address) =>
        lastBefore(this.accountWrites.get(address), end)?.entry.account ??
        this.before.account(address),
      storage: (address, slot) => {
        const write = lastBefore(this.slotWrites.get(slotKey(address, slot)), end);
        const wipe = lastBefore(this.wipes.get(address), end);
        if (wipe && wipe.position > (write?.position ?? -1)) return 0n;
        return write?.entry.value ?? this.before.storage(address, slot);
      },
    };
  }
}
