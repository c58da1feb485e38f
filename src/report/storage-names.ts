import { toAddress, toBigInt, toHex, toQuantity, toWordBytes } from "../chain/hex";
import { keccak } from "../chain/keccak";
import { ADMIN_SLOT, BEACON_SLOT, IMPLEMENTATION_SLOT } from "../engine/proxies";
import type { StorageLayout, StorageType, StorageVariable } from "./storage-layout";
import { type Names, shortNumber } from "./names";

/** A variable, or a member or element of one, that lies in a slot. */
export interface StorageField {
  readonly label: string;
  readonly type: StorageType;
  /** In bytes, from the low end of the slot. */
  readonly offset: number;
}

const WORD: StorageType = { encoding: "inplace", label: "bytes32", numberOfBytes: "32" };

/** What lies at a hash is taken to reach no further than this many bits of slots. */
const REACH = 64n;
const DEEPEST_NESTING = 16;

function sizeInSlots(type: StorageType): bigint {
  return (BigInt(type.numberOfBytes) + 31n) / 32n;
}

/** Finds the variables behind slots, from solc's layout and the hashes that a transaction computed. */
export class StorageNames {
  private readonly hashes = new Map<bigint, { hash: bigint; preimage: Uint8Array }>();

  constructor(
    private readonly layout: StorageLayout,
    preimages: ReadonlyMap<bigint, Uint8Array>,
    private readonly names: Pick<Names, "account">,
  ) {
    for (const [hash, preimage] of preimages) this.hashes.set(hash >> REACH, { hash, preimage });
    this.addFoldedHashes(layout.storage, 0n);
  }

  fieldsAt(slot: bigint, nesting = 0): StorageField[] {
    const direct = this.among(this.layout.storage, "", slot);
    if (direct.length > 0 || nesting === DEEPEST_NESTING) return direct;
    const near = this.hashes.get(slot >> REACH) ?? this.hashes.get((slot >> REACH) - 1n);
    if (near === undefined || slot < near.hash) return [];
    const distance = slot - near.hash;
    const key = near.preimage.subarray(0, -32);
    return this.fieldsAt(toBigInt(near.preimage.subarray(-32)), nesting + 1).flatMap(
      ({ label, type }) => {
        if (type.encoding === "mapping") {
          const entry = `${label}[${this.keyText(this.type(type.key!), key)}]`;
          return this.within(this.type(type.value!), entry, distance, 0);
        }
        if (key.length > 0 || type.encoding === "inplace") return [];
        if (type.encoding === "bytes")
          return [{ label: `${label} (word ${distance})`, type: WORD, offset: 0 }];
        return this.elements(this.type(type.base!), label, distance);
      },
    );
  }

  /** A field's value in a slot that holds `word`. */
  valueText({ type, offset }: StorageField, word: bigint): string {
    if (type.encoding === "dynamic_array") return `length ${word}`;
    if (type.encoding === "bytes") {
      // The lowest bit tells a length from content that is short enough to lie in the slot.
      if (word & 1n) return `${word >> 1n} bytes`;
      return this.keyText(type, toWordBytes(word).subarray(0, Number(word & 0xffn) / 2));
    }
    const size = Number(type.numberOfBytes);
    const value = BigInt.asUintN(size * 8, word >> BigInt(offset * 8));
    if (/^(address|contract )/.test(type.label)) return this.names.account(toAddress(value));
    if (type.label === "bool") return String(value !== 0n);
    if (/^int\d+$/.test(type.label)) return String(BigInt.asIntN(size * 8, value));
    if (/^bytes\d+$/.test(type.label)) return `0x${value.toString(16).padStart(size * 2, "0")}`;
    return shortNumber(value);
  }

  private type(id: string): StorageType {
    return this.layout.types![id]!;
  }

  /** The optimizer works out where a fixed slot's array lies, so no hash of it is seen at run time. */
  private addFoldedHashes(variables: readonly StorageVariable[], start: bigint): void {
    for (const variable of variables) {
      const { encoding, members } = this.type(variable.type);
      const slot = start + BigInt(variable.slot);
      if (members) this.addFoldedHashes(members, slot);
      if (encoding !== "dynamic_array" && encoding !== "bytes") continue;
      const preimage = toWordBytes(slot);
      const hash = toBigInt(keccak(preimage));
      this.hashes.set(hash >> REACH, { hash, preimage });
    }
  }

  private among(
    variables: readonly StorageVariable[],
    prefix: string,
    distance: bigint,
  ): StorageField[] {
    return variables.flatMap(({ label, slot, offset, type }) =>
      this.within(this.type(type), prefix + label, distance - BigInt(slot), offset),
    );
  }

  /** The fields that lie `distance` slots into a value of this type. */
  private within(
    type: StorageType,
    label: string,
    distance: bigint,
    offset: number,
  ): StorageField[] {
    if (distance < 0n || distance >= sizeInSlots(type)) return [];
    if (type.members) return this.among(type.members, `${label}.`, distance);
    if (type.encoding === "inplace" && type.base)
      return this.elements(this.type(type.base), label, distance);
    return [{ label, type, offset }];
  }

  private elements(base: StorageType, label: string, distance: bigint): StorageField[] {
    const size = Number(base.numberOfBytes);
    if (size >= 32) {
      const slots = sizeInSlots(base);
      return this.within(base, `${label}[${distance / slots}]`, distance % slots, 0);
    }
    const perSlot = Math.floor(32 / size);
    return Array.from({ length: perSlot }, (_, at) => ({
      label: `${label}[${distance * BigInt(perSlot) + BigInt(at)}]`,
      type: base,
      offset: at * size,
    }));
  }

  private keyText(type: StorageType, key: Uint8Array): string {
    if (type.label === "string") return JSON.stringify(Buffer.from(key).toString());
    if (type.label === "bytes") return toHex(key);
    // As a key, a bytesN is padded on the right.
    if (/^bytes\d+$/.test(type.label)) return toHex(key.subarray(0, Number(type.numberOfBytes)));
    return this.valueText({ label: "", type, offset: 0 }, toBigInt(key));
  }
}

/** The slots of EIP-1967, which no layout shows. */
const PROXY_SLOTS: ReadonlyMap<bigint, string> = new Map([
  [IMPLEMENTATION_SLOT, "implementation"],
  [ADMIN_SLOT, "admin"],
  [BEACON_SLOT, "beacon"],
]);

/** For a slot that no layout explains. */
export function slotName(slot: bigint): string {
  const role = PROXY_SLOTS.get(slot);
  return role ? `EIP-1967 ${role}` : `slot ${toQuantity(slot)}`;
}
