import { type Address, MAX_UINT256 } from "../../chain/hex";
import type { Log } from "../../chain/receipt";
import { type Transfer, transfersIn } from "../trace/transfers";
import { type Cheatcode, type PhCall, PhRevert } from "./cheatcode";
import { FORK_ID, type ForkId } from "./fork-id";
import { visibleLogs } from "./logs";

function transfersOf(call: PhCall, logs: readonly Log[], tokens: Address[]): Transfer[] {
  const wanted = new Set(tokens);
  const transfers = transfersIn(logs).filter(({ token }) => wanted.has(token));
  call.charge(12 * transfers.length);
  return transfers;
}

function ofToken(call: PhCall, token: Address, fork: ForkId): Transfer[] {
  return transfersOf(call, visibleLogs(call, fork), [token]);
}

function ofTokens(call: PhCall, tokens: Address[], fork: ForkId): Transfer[] {
  const logs = visibleLogs(call, fork);
  call.charge(logs.length * tokens.length);
  return transfersOf(call, logs, tokens);
}

/** Sums by ordered pair: A to B and B to A stay apart. */
function reduced(call: PhCall, token: Address, fork: ForkId): Transfer[] {
  const transfers = ofToken(call, token, fork);
  call.charge(2 * transfers.length);
  const sums = new Map<string, Transfer>();
  for (const transfer of transfers) {
    const pair = transfer.from + transfer.to;
    const value = transfer.value + (sums.get(pair)?.value ?? 0n);
    if (value > MAX_UINT256) throw new PhRevert(`${call.name}: the sum of the transfers overflows`);
    sums.set(pair, { ...transfer, value });
  }
  return [...sums.values()];
}

function reader(
  head: string,
  read: (call: PhCall, tokens: never, fork: ForkId) => Transfer[],
): Cheatcode {
  return {
    signature: `${head}, ${FORK_ID}) returns ((address, address, address, uint256)[])`,
    specs: "Reshiram",
    gasPerResultWord: 3n,
    handler: (call, tokens, fork: ForkId) =>
      read(call, tokens, fork).map(({ token, from, to, value }) => [token, from, to, value]),
  };
}

export const ERC20_READERS: readonly Cheatcode[] = [
  reader("getErc20Transfers(address", ofToken),
  reader("changedErc20BalanceDeltas(address", ofToken),
  reader("getErc20TransfersForTokens(address[]", ofTokens),
  reader("reduceErc20BalanceDeltas(address", reduced),
];
