// What the sender holds, and what it lets others take.
import { formatEther, getAddress } from "ethers";

import { ERC1155_ABI, ERC721_ABI, TOKEN_ABI } from "../../abi/tokens";
import type { Getter } from "../sandbox";
import { callsIn, eventsIn, tokenMovesIn, writtenIn } from "./events";
import {
  amountObservation,
  amountOf,
  type Observation,
  type Observer,
  valueObservation,
} from "./observer";

/** UNI, COMP and their like store the largest allowance as this. */
const MAX_UINT96 = 2n ** 96n - 1n;

const tokenGetter = (to: string, name: string, ...args: unknown[]): Getter => ({
  to,
  abi: TOKEN_ABI,
  name,
  args,
});

/** @param targets The addresses that the batch's steps call. */
export async function observeBalances(
  observer: Observer,
  targets: readonly string[],
  coin: string,
): Promise<Observation[]> {
  const { sender, trace, before, after } = observer.run;
  const coins = { old: [await before.balance(sender)], now: [await after.balance(sender)] };
  const found = [amountObservation({ kind: "coin", subject: coin }, coins, formatEther)];

  // Not only the senders of Transfer logs: WETH, for one, logs a deposit otherwise.
  const named = new Set([...targets, ...trace.logs.map(({ address }) => getAddress(address))]);
  for (const to of new Set([...named, ...writtenIn(trace)])) {
    const values = await observer.read(tokenGetter(to, "balanceOf", sender));
    if (!values) continue;
    const { label, show } = await observer.token(to);
    const balance = amountObservation({ kind: "token", subject: label }, values, show);
    if (balance.changed || named.has(to)) found.push(balance);
  }

  for (const { standard, token, from, to, id } of tokenMovesIn(trace)) {
    if (standard === "ERC-20" || (from !== sender && to !== sender)) continue;
    const isNft = standard === "ERC-721";
    const values = await observer.read(
      isNft
        ? tokenGetter(token, "ownerOf", id)
        : { ...tokenGetter(token, "balanceOf", sender, id), abi: ERC1155_ABI },
    );
    if (!values) continue;
    const item = `#${id} of ${(await observer.token(token)).label}`;
    found.push(
      isNft
        ? valueObservation({ kind: "nft", subject: `owner of NFT ${item}` }, values)
        : amountObservation({ kind: "erc1155", subject: `ERC-1155 ${item}` }, values, String),
    );
  }
  return found;
}

export async function observeAllowances(observer: Observer): Promise<Observation[]> {
  const { sender, trace, after } = observer.run;
  // Not every token logs an approval.
  const set = [
    ...eventsIn<[string, string]>(trace, TOKEN_ABI, "Approval"),
    ...callsIn<[string]>(trace, TOKEN_ABI, "approve"),
    ...callsIn<[string]>(trace, TOKEN_ABI, "increaseAllowance"),
  ];
  const spent = callsIn<[string]>(trace, TOKEN_ABI, "transferFrom").map(
    ([token, spender, owner]) => [token, owner, spender] as const,
  );

  const found: Observation[] = [];
  for (const [index, [token, owner, spender]] of [...set, ...spent].entries()) {
    if (owner !== sender) continue;
    const values = await observer.read(tokenGetter(token, "allowance", sender, spender));
    if (!values) continue;
    const { label, show } = await observer.token(token);
    const [supply] = (await after.read<[bigint]>(tokenGetter(token, "totalSupply"))) ?? [];
    const subject = `allowance of ${spender} for ${label}`;
    const allowance = amountObservation({ kind: "allowance", subject }, values, show);
    const [was, is] = [values.old, values.now].map((side) => isUnlimited(amountOf(side), supply));
    found.push({
      ...allowance,
      ...(was && { before: "unlimited" }),
      ...(is && { after: "unlimited" }),
      // Only the count of an unlimited allowance that is drawn on means anything.
      ...(was !== is && { shownChange: undefined }),
      unlimited: is,
      onlySpent: index >= set.length,
    });
  }
  return found;
}

/**
 * A token may cap an allowance at 96 bits, and may count even the largest one down. So any is
 * unlimited that is in the upper half of 96 bits or above, unless the token has more to take.
 */
function isUnlimited(allowance: bigint, supply = 0n): boolean {
  if (allowance === MAX_UINT96 || allowance >= 2n ** 255n) return true;
  return allowance > MAX_UINT96 / 2n && allowance >= supply;
}

export async function observeNftApprovals(observer: Observer): Promise<Observation[]> {
  const { sender, trace } = observer.run;
  const operators = [
    ...eventsIn<[string, string]>(trace, TOKEN_ABI, "ApprovalForAll"),
    ...callsIn<[string]>(trace, TOKEN_ABI, "setApprovalForAll"),
  ];
  const found: Observation[] = [];
  for (const [token, owner, operator] of operators.filter(([, owner]) => owner === sender)) {
    const values = await observer.read(tokenGetter(token, "isApprovedForAll", owner, operator));
    if (!values) continue;
    const subject = `approval of ${operator} for all of ${(await observer.token(token)).label}`;
    found.push(valueObservation({ kind: "operator", subject }, values));
  }
  const approvals = eventsIn<[string, string, bigint]>(trace, ERC721_ABI, "Approval");
  for (const [token, , , id] of approvals.filter(([, owner]) => owner === sender)) {
    const values = await observer.read(tokenGetter(token, "getApproved", id));
    if (!values?.now) continue;
    const subject = `approval for NFT #${id} of ${(await observer.token(token)).label}`;
    found.push(valueObservation({ kind: "nftApproval", subject }, values));
  }
  return found;
}
