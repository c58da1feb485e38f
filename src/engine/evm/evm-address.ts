// Between ethereumjs's addresses, which are bytes, and ours, which are text.
import { Address as EvmAddress } from "@ethereumjs/util";

import { type Address, toAddress, toBigInt, toBytes, toHex } from "../../chain/hex";
import { memoize } from "../../chain/memoize";

/** A frame asks for its address at every slot that it reads, so each form of it is kept. */
class KnownAddress extends EvmAddress {
  readonly word: bigint;

  constructor(readonly text: Address) {
    super(toBytes(text));
    this.word = BigInt(text);
  }

  override toString(): `0x${string}` {
    return this.text as `0x${string}`;
  }
}

export const evmAddress: (text: Address) => EvmAddress = memoize(
  4096,
  (text) => new KnownAddress(text.toLowerCase()),
);

/** The address in the low 160 bits of a word. */
export const evmAddressIn: (word: bigint) => EvmAddress = memoize(4096, (word) =>
  evmAddress(toAddress(word)),
);

export function addressOf(address: EvmAddress): Address {
  return address instanceof KnownAddress ? address.text : toHex(address.bytes);
}

export function wordOf(address: EvmAddress): bigint {
  return address instanceof KnownAddress ? address.word : toBigInt(address.bytes);
}
