// Where to look for a change. A contract can log what it likes, so the values come from its getters.
import { type EventFragment, getAddress, type Interface } from "ethers";

import { toHex } from "../../../chain/hex";
import type { Trace } from "../../../engine/trace/trace";
import { transfersIn } from "../../../engine/trace/transfers";
import { decodeStart } from "../../abi/calldata";
import { ERC1155_ABI, ERC721_ABI } from "../../abi/tokens";

/** The contract that logged or was called, and then the values. */
type Sighting<Values extends unknown[]> = [contract: string, ...Values];

export interface TokenMove {
  readonly standard: "ERC-20" | "ERC-721" | "ERC-1155";
  readonly token: string;
  readonly from: string;
  readonly to: string;
  readonly id?: bigint;
}

export function eventsIn<Values extends unknown[]>(
  { logs }: Trace,
  abi: Interface,
  name: string,
): Sighting<Values>[] {
  const event = abi.getEvent(name) as EventFragment;
  const [topic, count] = [event.topicHash, 1 + event.inputs.filter((i) => i.indexed).length];
  return logs.flatMap(({ address, topics, data }) => {
    if (topics[0] !== topic || topics.length !== count) return [];
    try {
      const values = abi.decodeEventLog(event, data, topics).toArray(true) as Values;
      return [[getAddress(address), ...values] as Sighting<Values>];
    } catch {
      return [];
    }
  });
}

/** The calls of a function that stand, each with its caller before its arguments. */
export function callsIn<Values extends unknown[]>(
  { calls }: Trace,
  abi: Interface,
  name: string,
): Sighting<[caller: string, ...Values]>[] {
  const { selector: wanted, inputs = [] } = abi.getFunction(name) ?? {};
  return calls.flatMap(({ kind, selector, frame: { target, caller, input } }) => {
    if (kind !== "call" || selector !== wanted) return [];
    const values = decodeStart(inputs, toHex(input.subarray(4)))?.values as Values | undefined;
    const ends = [getAddress(target), getAddress(caller)] as const;
    return values ? [[...ends, ...values] as Sighting<[string, ...Values]>] : [];
  });
}

export function tokenMovesIn(trace: Trace): TokenMove[] {
  type Multi<Ids> = [operator: string, from: string, to: string, Ids];
  const singles = eventsIn<Multi<bigint>>(trace, ERC1155_ABI, "TransferSingle");
  const batches = eventsIn<Multi<bigint[]>>(trace, ERC1155_ABI, "TransferBatch");
  return [
    ...transfersIn(trace.logs).map(({ token, from, to }): TokenMove => ({
      standard: "ERC-20",
      ...{ token: getAddress(token), from: getAddress(from), to: getAddress(to) },
    })),
    ...eventsIn<[string, string, bigint]>(trace, ERC721_ABI, "Transfer").map(
      ([token, from, to, id]): TokenMove => ({ standard: "ERC-721", token, from, to, id }),
    ),
    ...[...singles, ...batches].flatMap(([token, , from, to, ids]) =>
      [ids].flat().map((id): TokenMove => ({ standard: "ERC-1155", token, from, to, id })),
    ),
  ];
}

/** The contracts whose storage was written. */
export function writtenIn({ journal }: Trace): string[] {
  const written = journal.filter(({ kind }) => kind === "storage").map(({ address }) => address);
  return [...new Set(written)].map((address) => getAddress(address));
}
