import type { Address, Hex } from "../../chain/hex";
import type { Log } from "../../chain/receipt";

/** keccak256("Transfer(address,address,uint256)") */
export const TRANSFER = "0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef";

export interface Transfer {
  readonly token: Address;
  readonly from: Address;
  readonly to: Address;
  readonly value: bigint;
}

function addressIn(topic: Hex): Address {
  return `0x${topic.slice(-40).toLowerCase()}`;
}

/** The ERC-20 transfers among the logs: the Transfer topic, two more topics and one word of data. */
export function transfersIn(logs: readonly Log[]): Transfer[] {
  const transfers: Transfer[] = [];
  for (const { address: token, topics, data } of logs) {
    if (topics[0] !== TRANSFER || topics.length < 3 || data.length !== 66) continue;
    const value = BigInt(data);
    transfers.push({ token, from: addressIn(topics[1]!), to: addressIn(topics[2]!), value });
  }
  return transfers;
}
