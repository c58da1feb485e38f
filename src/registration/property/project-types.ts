// The structs and enums that a specification can name as `Contract.Name`.
import { ParamType } from "ethers";

import type { Project } from "../../project/project";
import type { Catalog, KnownContract } from "../../report/catalog";
import { type Type, typeOf } from "./values";

interface AbiParameter {
  readonly type?: string;
  readonly internalType?: string;
  readonly inputs?: readonly AbiParameter[];
  readonly outputs?: readonly AbiParameter[];
  readonly components?: readonly AbiParameter[];
}

interface AstNode {
  readonly id: number;
  readonly nodeType: string;
  readonly name: string;
  readonly nodes?: readonly AstNode[];
  readonly members?: readonly AstNode[];
  readonly linearizedBaseContracts?: readonly number[];
}

function* structsIn(entries: readonly AbiParameter[], owner: string): Generator<[string, Type]> {
  for (const { internalType = "", inputs = [], outputs = [], components = [] } of entries) {
    const name = /^struct ([\w$]+\.[\w$]+)/.exec(internalType)?.[1];
    if (name?.startsWith(`${owner}.`))
      yield [name, typeOf(ParamType.from({ type: "tuple", components }))];
    yield* structsIn([...inputs, ...outputs, ...components], owner);
  }
}

/** An ABI does not have an enum's members, so they come from the syntax tree. */
async function enumsOf(project: Project, contract: KnownContract): Promise<[string, Type][]> {
  const output = (await project.readBuild(contract.fullName))?.output as
    { sources?: Record<string, { ast?: AstNode }> } | undefined;
  const definitions = Object.values(output?.sources ?? {}).flatMap(({ ast }) => ast?.nodes ?? []);
  const bases = definitions.find(({ name }) => name === contract.name)?.linearizedBaseContracts;
  return definitions
    .flatMap(({ id, nodes = [] }) => (bases?.includes(id) ? nodes : []))
    .filter(({ nodeType }) => nodeType === "EnumDefinition")
    .map(({ name: own, members: nodes = [] }) => {
      const [name, members] = [`${contract.name}.${own}`, nodes.map((member) => member.name)];
      return [name, { kind: "integer", name, members, range: [0n, BigInt(members.length - 1)] }];
    });
}

/** The types of each contract that the text names before a dot. */
export async function typesNamedIn(
  text: string,
  catalog: Catalog,
  project: Project,
): Promise<Map<string, Type>> {
  const owners = new Set(Array.from(text.matchAll(/(?<![\w$])[\w$]+(?=\s*\.)/g), ([name]) => name));
  const types: [string, Type][] = [];
  for (const contract of catalog.contracts.filter(({ name }) => owners.has(name))) {
    // A library's or an interface's struct may appear only in the ABIs of those that use it.
    for (const { artifact } of [...catalog.contracts, contract])
      types.push(...structsIn(artifact.abi, contract.name));
    types.push(...(await enumsOf(project, contract)));
  }
  return new Map(types);
}
