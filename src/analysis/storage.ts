// A contract's storage variables, and the places within them that code can point at.
import type { StructDefinition, TypeName, VariableDeclaration } from "solidity-ast";

import { toQuantity } from "../chain/hex";
import { type AstNode, namespaceOf, rootOf, structLayout } from "../report/namespaces";
import type { StorageLayout } from "../report/storage-layout";
import type { Contract } from "./compilation";
import { isInStorage } from "./lowering/expressions";
import { typeNameOf } from "./lowering/types";
import { getOrAdd } from "./memo";

/** A recursive struct has places without end. */
const LONGEST_PATH = 12;

/** A state variable, a member of a struct at a constant slot, or such a slot by itself. */
export interface Variable {
  readonly kind: "variable";
  readonly contract: Contract;
  readonly name: string;
  readonly slot: bigint;
  readonly offset: number;
  readonly bytes: bigint;
  readonly src: string;
  readonly declaration?: VariableDeclaration;
  readonly declaredIn?: Contract;
}

/** A variable or a part of one. To access a place is to access any of what lies within it. */
export interface Place {
  readonly kind: "place";
  readonly variable: Variable;
  /** Each is ".member" or "[*]". */
  readonly path: readonly string[];
  readonly type: string;
}

/** A struct that code has laid over storage, by setting a pointer's slot. */
export interface Overlay {
  readonly kind: "overlay";
  readonly key: string;
  readonly members: ReadonlyMap<string, readonly Place[]>;
}

export interface Slot {
  readonly word: bigint;
  /** Of the constant that holds it. */
  readonly name?: string;
}

export function locationOf({ variable, path }: Place): string {
  return variable.name + path.join("");
}

export function placeOf(variable: Variable): Place {
  const type = variable.declaration ? typeNameOf(variable.declaration) : "";
  return { kind: "place", variable, path: [], type };
}

/** Nothing when the path grows too long. */
export function partOf(place: Place, name: string, type: string): Place | undefined {
  // Short bytes lie in the slot of their length.
  if (place.type === "bytes" || place.type === "string") return place;
  if (place.path.length === LONGEST_PATH) return undefined;
  return { ...place, path: [...place.path, name === "[*]" ? name : `.${name}`], type };
}

function startOf({ slot, offset }: Variable): bigint {
  return slot * 32n + BigInt(offset);
}

export function variablesOverlap(a: Variable, b: Variable): boolean {
  return startOf(a) < startOf(b) + b.bytes && startOf(b) < startOf(a) + a.bytes;
}

/** Whether one place lies within the other. */
export function placesOverlap(a: Place, b: Place): boolean {
  if (a.variable !== b.variable) return variablesOverlap(a.variable, b.variable);
  return a.path.every((step, at) => (b.path[at] ?? step) === step);
}

export class Storage {
  /** It grows as code is found to use constant slots. */
  readonly variables: Variable[] = [];
  private readonly declared = new Map<VariableDeclaration, Variable>();
  private readonly overlays = new Map<string, Overlay>();
  private readonly layouts: StorageLayout[] = [];

  constructor(private readonly contract: Contract) {
    const members = contract.compilation
      .linearization(contract)
      .toReversed()
      .flatMap(({ definition }) => definition.nodes);
    const state = members
      .filter((node) => node.nodeType === "VariableDeclaration")
      .filter(isInStorage);
    const layout = contract.layout ?? this.layOut({ members: state }, 0n);
    for (const variable of this.add(layout, state, (each) => contract.compilation.ownerOf(each)))
      this.declared.set(variable.declaration!, variable);
    for (const struct of members.filter((node) => node.nodeType === "StructDefinition")) {
      const namespace = namespaceOf(struct as AstNode);
      if (namespace !== undefined) this.overlay(struct, { word: rootOf(namespace) });
    }
  }

  /** The variables that have a type, under the names that locations use. */
  get layout(): StorageLayout {
    const types = this.layouts.flatMap((each) => Object.entries(each.types ?? {}));
    return {
      storage: this.layouts.flatMap(({ storage }) => storage),
      types: Object.fromEntries(types),
    };
  }

  variableOf(declaration: VariableDeclaration): Variable | undefined {
    return this.declared.get(declaration);
  }

  variablesAt(slot: bigint): Variable[] {
    return this.variables.filter(
      (each) => slot >= each.slot && slot * 32n < startOf(each) + each.bytes,
    );
  }

  /** All that a whole slot holds. One that holds no variable becomes one. */
  placesAt({ word, name = `slot(${toQuantity(word)})` }: Slot, src: string): Place[] {
    const { contract } = this;
    if (this.variablesAt(word).length === 0)
      this.variables.push({
        kind: "variable",
        contract,
        name,
        slot: word,
        offset: 0,
        bytes: 32n,
        src,
      });
    return this.variablesAt(word).map(placeOf);
  }

  /** All that shares the slot at which a place begins. */
  slotOf(place: Place, src: string): Place[] {
    return place.path.length > 0 ? [place] : this.placesAt({ word: place.variable.slot }, src);
  }

  /** What a pointer of this type means once its slot is set, or nothing if that cannot be told. */
  pointerAt(start: Slot | Place, type: TypeName, src: string): Place | Overlay | undefined {
    const isPlace = "variable" in start;
    const beginning = isPlace
      ? [start]
      : this.variablesAt(start.word)
          .filter(({ slot }) => slot === start.word)
          .map(placeOf);
    const same = beginning.find((place) => place.type === typeNameOf(type));
    if (same) return same;
    const id = type.nodeType === "UserDefinedTypeName" ? type.referencedDeclaration : undefined;
    const struct = this.contract.compilation.declaration(id);
    if (struct?.nodeType !== "StructDefinition") return undefined;

    // A wrapper of one value, as in OpenZeppelin's StorageSlot, only gives a slot a type.
    const [member, ...others] = struct.members as [VariableDeclaration];
    const isWrapper = others.length === 0 && member.typeName?.nodeType === "ElementaryTypeName";
    if (isWrapper && (member.name === "value" || beginning.length > 0)) {
      const places = isPlace ? this.slotOf(start, src) : this.placesAt(start, src);
      const key = `${member.name}:${places.map(locationOf).join()}`;
      return { kind: "overlay", key, members: new Map([[member.name, places]]) };
    }
    if (isPlace || this.variablesAt(start.word).some((each) => each.declaration?.stateVariable))
      return undefined;
    return this.overlay(struct, start);
  }

  private overlay(
    struct: StructDefinition,
    { word, name = `slot(${toQuantity(word)})` }: Slot,
  ): Overlay {
    const key = `${struct.id}@${word}`;
    return getOrAdd(this.overlays, key, () => {
      const isTaken = this.variables.some((each) => each.name.startsWith(`${struct.name}.`));
      const prefix = isTaken ? name : struct.name;
      const { storage, types } = this.layOut(struct, word);
      const labelled = storage.map((each) => ({ ...each, label: `${prefix}.${each.label}` }));
      const owner = this.contract.compilation.ownerOf(struct);
      const variables = this.add({ storage: labelled, types }, struct.members, () => owner);
      const members = new Map(variables.map((each) => [each.declaration!.name, [placeOf(each)]]));
      return { kind: "overlay", key, members };
    });
  }

  private layOut(struct: Pick<StructDefinition, "members">, start: bigint): StorageLayout {
    const { declarations } = this.contract.compilation;
    return structLayout(
      struct as unknown as AstNode,
      start,
      declarations as ReadonlyMap<number, AstNode>,
    );
  }

  /** @param declarations In the order of the layout. */
  private add(
    layout: StorageLayout,
    declarations: readonly VariableDeclaration[],
    ownerOf: (declaration: VariableDeclaration) => Contract | undefined,
  ): Variable[] {
    const variables = layout.storage.map(({ label, slot, offset, type }, at): Variable => {
      const declaration = declarations[at]!;
      return {
        kind: "variable",
        contract: this.contract,
        name: label,
        slot: BigInt(slot),
        offset,
        bytes: BigInt(layout.types![type]!.numberOfBytes),
        src: declaration.src,
        declaration,
        declaredIn: ownerOf(declaration),
      };
    });
    this.layouts.push(layout);
    this.variables.push(...variables);
    return variables;
  }
}
