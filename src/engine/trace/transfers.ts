import { type Address, toAddress } from "../../chain/hex";
import type { Log } from "../../chain/receipt";

/** keccak256("Transfer(address,address,uint256)") */
export const TRANSFER = "0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef";

export interface Transfer {
  readonly token: Address;
  readonly from: Address;
  readonly to: Address;
  readonly value: bigint;
}

/** The ERC-20 transfers among the logs: the Transfer topic, two more topics and one word of data. */
export function transfersIn(logs: readonly Log[]): Transfer[] {
  return logs.flatMap(({ address, topics: [signature, from, to], data }) => {
    if (signature !== TRANSFER || !from || !to || data.length !== 66) return [];
    const ends = { from: toAddress(BigInt(from)), to: toAddress(BigInt(to)) };
    return { token: address, ...ends, value: BigInt(data) };
  });
}
