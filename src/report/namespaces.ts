// solc's storage layout leaves out the structs of ERC-7201, so they are laid out here from the AST.
import { id, keccak256 } from "ethers";

import { toWord } from "../chain/hex";
import type { StorageLayout, StorageType, StorageVariable } from "./storage-layout";

/** The fields of solc's AST that a layout depends on. */
export interface AstNode {
  readonly id: number;
  readonly nodeType: string;
  readonly name?: string;
  readonly nodes?: readonly AstNode[];
  readonly members?: readonly AstNode[];
  readonly documentation?: { readonly text: string } | string | null;
  readonly linearizedBaseContracts?: readonly number[];
  readonly referencedDeclaration?: number;
  readonly typeDescriptions?: { readonly typeString: string; readonly typeIdentifier: string };
  readonly typeName?: AstNode;
  readonly keyType?: AstNode;
  readonly valueType?: AstNode;
  readonly baseType?: AstNode;
  readonly underlyingType?: AstNode;
  readonly visibility?: string;
}

/** The id that a struct's `@custom:storage-location` gives it. */
export function namespaceOf({ nodeType, documentation }: AstNode): string | undefined {
  const text = typeof documentation === "string" ? documentation : documentation?.text;
  if (nodeType !== "StructDefinition") return undefined;
  return /@custom:storage-location\s+erc7201:(\S+)/.exec(text ?? "")?.[1];
}

/** The first slot of the namespace with this id. */
export function rootOf(namespace: string): bigint {
  return BigInt(keccak256(toWord(BigInt(id(namespace)) - 1n))) & ~0xffn;
}

function inPlace(label: string, bytes: number | bigint): StorageType {
  return { encoding: "inplace", label, numberOfBytes: String(bytes) };
}

function elementary(label: string): StorageType {
  if (label === "string" || label === "bytes")
    return { encoding: "bytes", label, numberOfBytes: "32" };
  if (label.startsWith("address")) return inPlace(label, 20);
  const [, kind, size = "1"] = /^(bytes|u?int|u?fixed)(\d+)/.exec(label) ?? [];
  return inPlace(label, kind === undefined || kind === "bytes" ? Number(size) : Number(size) / 8);
}

/** Gives types their size and structs their members' places, by solc's rules. */
class Types {
  readonly table: Record<string, StorageType> = {};

  constructor(private readonly declarations: ReadonlyMap<number, AstNode>) {}

  membersOf(struct: AstNode, start = 0n): { members: StorageVariable[]; slots: bigint } {
    let [slot, offset] = [0n, 0];
    const members = struct.members!.map(({ name, typeName }) => {
      const type = this.idOf(typeName!);
      const size = BigInt(this.table[type]!.numberOfBytes);
      if (offset > 0 && BigInt(offset) + size > 32n) [slot, offset] = [slot + 1n, 0];
      const member = { label: name!, slot: String(start + slot), offset, type };
      if (size >= 32n) slot += size / 32n;
      else offset += Number(size);
      return member;
    });
    return { members, slots: offset > 0 ? slot + 1n : slot };
  }

  private idOf(node: AstNode): string {
    const key = `ast:${node.typeDescriptions!.typeIdentifier}`;
    if (key in this.table) return key;
    // A struct can hold itself through a mapping or an array, which take one slot whatever is in them.
    this.table[key] = inPlace("", 32);
    this.table[key] = this.describe(node);
    return key;
  }

  private describe(node: AstNode): StorageType {
    const label = node.typeDescriptions!.typeString;
    switch (node.nodeType) {
      case "Mapping": {
        const [key, value] = [this.idOf(node.keyType!), this.idOf(node.valueType!)];
        return { encoding: "mapping", label, numberOfBytes: "32", key, value };
      }
      case "ArrayTypeName":
        return this.array(label, this.idOf(node.baseType!));
      case "FunctionTypeName":
        return inPlace(label, node.visibility === "external" ? 24 : 8);
      case "UserDefinedTypeName":
        return this.declared(label, this.declarations.get(node.referencedDeclaration!)!);
      default:
        return elementary(label);
    }
  }

  private array(label: string, base: string): StorageType {
    const [, digits] = /\[(\d+)\][^[]*$/.exec(label) ?? [];
    if (digits === undefined)
      return { encoding: "dynamic_array", label, numberOfBytes: "32", base };
    const [length, size] = [BigInt(digits), BigInt(this.table[base]!.numberOfBytes)];
    const perSlot = 32n / size;
    const slots = perSlot > 0n ? (length + perSlot - 1n) / perSlot : length * (size / 32n);
    return { ...inPlace(label, 32n * slots), base };
  }

  private declared(label: string, declaration: AstNode): StorageType {
    switch (declaration.nodeType) {
      case "StructDefinition": {
        const { members, slots } = this.membersOf(declaration);
        return { ...inPlace(label, 32n * slots), members };
      }
      case "UserDefinedValueTypeDefinition":
        return this.describe(declaration.underlyingType!);
      default:
        return inPlace(label, declaration.nodeType === "EnumDefinition" ? 1 : 20);
    }
  }
}

/** The layout of a struct's members when it begins at a slot. */
export function structLayout(
  struct: AstNode,
  start: bigint,
  declarations: ReadonlyMap<number, AstNode>,
): StorageLayout {
  const types = new Types(declarations);
  return { storage: types.membersOf(struct, start).members, types: types.table };
}

/**
 * A contract's layout, with the members of the build's namespaces as variables. Libraries declare
 * them too, so all are taken; where two share an id, that of the contract or a base wins.
 */
export function withNamespaces(
  layout: StorageLayout,
  contractName: string,
  units: readonly AstNode[],
): StorageLayout {
  const topLevel = units.flatMap(({ nodes = [] }) => nodes);
  const all = [...topLevel, ...topLevel.flatMap(({ nodes = [] }) => nodes)];
  const declarations = new Map(all.map((node) => [node.id, node]));
  const own = topLevel
    .filter(({ name }) => name === contractName)
    .flatMap(({ linearizedBaseContracts = [] }) => linearizedBaseContracts)
    .flatMap((base) => declarations.get(base)?.nodes ?? []);
  const structs = new Map([...all, ...own].map((node) => [namespaceOf(node), node]));

  const types = new Types(declarations);
  const members = [...structs].flatMap(([namespace, struct]) =>
    namespace === undefined ? [] : types.membersOf(struct, rootOf(namespace)).members,
  );
  return { storage: [...layout.storage, ...members], types: { ...layout.types, ...types.table } };
}
