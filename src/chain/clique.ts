import { ecrecover, publicToAddress } from "@ethereumjs/util";
import { encodeRlp, keccak256, toBeArray } from "ethers";

import { CredibleError } from "../errors";
import { type Address, type Hex, toBytes, toHex, ZERO_ADDRESS } from "./hex";

/** In hex digits. A sealed header's extra data is 32 bytes of vanity, any list of signers, and the seal. */
const VANITY = 64;
const SEAL = 130;
/** The nonce of a block whose miner field holds a signer that is voted in. */
const VOTE = "0xffffffffffffffff";

/** What the seal signs (EIP-225), in order. Clique has no hardfork after London. */
const SIGNED_BYTES = [
  ...["parentHash", "sha3Uncles", "miner", "stateRoot", "transactionsRoot", "receiptsRoot"],
  "logsBloom",
];
const SIGNED_NUMBERS = ["difficulty", "number", "gasLimit", "gasUsed", "timestamp"];

/** The other signed fields are read by their names. */
interface SealedHeader {
  readonly number: Hex;
  readonly miner: Hex;
  readonly extraData?: Hex | null;
  readonly nonce?: Hex | null;
  readonly baseFeePerGas?: Hex | null;
}

function signerOf(header: SealedHeader, extraData: Hex): Address {
  const field = (name: string): Hex => Reflect.get(header, name) as Hex;
  const signed = encodeRlp([
    ...SIGNED_BYTES.map(field),
    ...SIGNED_NUMBERS.map((name) => toBeArray(field(name))),
    ...[extraData.slice(0, -SEAL), field("mixHash"), field("nonce")],
    ...(header.baseFeePerGas ? [toBeArray(header.baseFeePerGas)] : []),
  ]);
  const seal = toBytes(`0x${extraData.slice(-SEAL)}`);
  const [r, s] = [seal.subarray(0, 32), seal.subarray(32, 64)];
  return toHex(publicToAddress(ecrecover(toBytes(keccak256(signed)), BigInt(seal[64]!), r, s)));
}

/** Who gets a block's tips. Clique uses the miner field for votes, and pays whoever sealed the block. */
export function coinbaseOf(header: SealedHeader): Address {
  const { miner, nonce } = header;
  const extraData = header.extraData ?? "0x";
  // A signature ends in 0 or 1. The genesis block and a pending one have only zeros in its place.
  const isSealed =
    extraData.length >= 2 + VANITY + SEAL && /[^0].*0[01]$/.test(extraData.slice(-SEAL));
  if (!isSealed || (miner !== ZERO_ADDRESS && nonce !== VOTE)) return miner.toLowerCase();
  try {
    return signerOf(header, extraData);
  } catch (cause) {
    throw new CredibleError(
      `Block ${Number(header.number)} names no miner, and its Clique seal gives no signer, so its ` +
        "coinbase is unknown. Use a node that gives whole headers.",
      { cause },
    );
  }
}
