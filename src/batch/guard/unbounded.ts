// What a batch changes besides the values that were observed: found from its writes, not its logs.
import { getAddress, ZeroAddress } from "ethers";

import { counted } from "../../report/text";
import { SAFE_ABI } from "../abi/safe";
import { ERC1155_ABI, TOKEN_ABI } from "../abi/tokens";
import { type TokenMove, tokenMovesIn, writtenIn } from "../simulation/effects/events";
import { tokenInfo } from "../simulation/effects/token-info";
import type { Getter } from "../simulation/sandbox";
import type { Simulated } from "../simulation/simulate";

const MAX_NAMED = 5;

export async function unboundedEffects(
  safe: string,
  simulated: Simulated,
  coin: string,
): Promise<string[]> {
  const { before, after, judgement } = simulated;
  const { trace, executed } = judgement;
  const lines: string[] = [];

  const [paid, created] = [[] as string[], [] as string[]];
  const accounts = trace.journal.filter(({ kind }) => kind === "account");
  for (const address of new Set(accounts.map((write) => getAddress(write.address)))) {
    const moved = (await before.balance(address)) !== (await after.balance(address));
    if (moved && address !== safe) paid.push(address);
    if ((await before.code(address)) !== (await after.code(address))) created.push(address);
  }
  if (paid.length > 0) lines.push(`the ${coin} of ${listed(paid)}`);
  if (created.length > 0) lines.push(`the new code at ${listed(created)}`);

  const moves = tokenMovesIn(trace);
  for (const token of new Set(moves.map((move) => move.token))) {
    const ends = moves.filter((move) => move.token === token).flatMap(({ from, to }) => [from, to]);
    const others = [...new Set(ends)].filter((end) => end !== safe && end !== ZeroAddress);
    const { label } = await tokenInfo(token, after);
    if (others.length > 0) lines.push(`the ${label} of ${listed(others)}`);
  }

  const explained = await explainedSlots(safe, simulated, moves);
  for (const contract of writtenIn(trace).filter((address) => !created.includes(address))) {
    const address = contract.toLowerCase();
    let count = 0;
    for (const slot of new Set(executed.index.changesTo(address).map((write) => write.slot))) {
      const same = (await before.storage(address, slot)) === (await after.storage(address, slot));
      if (!same && !explained.has(`${address} ${slot}`)) count++;
    }
    const name = contract === safe ? "the Safe itself" : contract;
    if (count > 0) lines.push(`other state of ${name}: ${counted(count, "storage slot")}`);
  }
  return lines;
}

/** The slots behind the changes that are bounded or named already, and the Safe's nonce. */
async function explainedSlots(
  safe: string,
  { before, after, observations }: Simulated,
  moves: readonly TokenMove[],
): Promise<Set<string>> {
  const changed = observations.filter((seen) => seen.changed);
  const getters = [
    { to: safe, abi: SAFE_ABI, name: "nonce" },
    ...changed.flatMap(({ getter }) => getter ?? []),
    ...moves.flatMap(gettersOf),
  ];
  const slots = new Set(
    changed.flatMap(({ contract, slot }) => (slot ? `${contract?.toLowerCase()} ${slot}` : [])),
  );
  const distinct = new Map(getters.map((g) => [[g.to, g.name, g.args].join(), g]));
  for (const getter of distinct.values()) {
    for (const side of [before, after]) {
      const read = await side.slotsOf(getter);
      // A Safe's lists fill many slots. Elsewhere an earlier read, such as a proxy's, is not the value.
      for (const [address, slot] of getter.abi === SAFE_ABI ? read : read.slice(-1)) {
        slots.add(`${address} ${slot}`);
      }
    }
  }
  return slots;
}

function gettersOf({ standard, token, from, to, id }: TokenMove): Getter[] {
  const abi = standard === "ERC-1155" ? ERC1155_ABI : TOKEN_ABI;
  const balances = [from, to].map((holder) => ({
    ...{ to: token, abi, name: "balanceOf" },
    args: standard === "ERC-1155" ? [holder, id] : [holder],
  }));
  return standard === "ERC-721"
    ? [...balances, { to: token, abi, name: "ownerOf", args: [id] }]
    : balances;
}

function listed(addresses: readonly string[]): string {
  const more = addresses.length - MAX_NAMED;
  return addresses.slice(0, MAX_NAMED).join(", ") + (more > 0 ? ` and ${more} more` : "");
}
