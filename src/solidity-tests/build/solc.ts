import { CredibleError } from "../../errors";
import type { Edition } from "../../project/library/edition";
import { type SolcMessage, withEditionHint } from "../../project/library/edition-hint";
import type { Artifact, Compiler } from "../../project/project";
import { printable } from "../../report/text";
import type { Contract, LinkReferences } from "./contract";
import type { Source } from "./source-graph";

interface ContractOutput {
  readonly abi: Artifact["abi"];
  readonly evm: {
    readonly bytecode: { readonly object: string; readonly linkReferences?: LinkReferences };
    readonly deployedBytecode: { readonly object: string; readonly sourceMap?: string };
  };
  readonly storageLayout?: unknown;
}

interface Output {
  readonly errors?: readonly SolcMessage[];
  readonly sources?: Record<string, { readonly id: number }>;
  readonly contracts?: Record<string, Record<string, ContractOutput>>;
}

const SELECTION = [
  "abi",
  "evm.bytecode.object",
  "evm.bytecode.linkReferences",
  "evm.deployedBytecode.object",
  "evm.deployedBytecode.sourceMap",
  "storageLayout",
];

function sourceIdsIn(sourceMap: string, { sources = {} }: Output): Contract["sourceIds"] {
  const used = new Set(sourceMap.split(";").map((entry) => entry.split(":")[2]));
  const ids = Object.entries(sources).map(([name, { id }]) => [name, id] as const);
  return Object.fromEntries(ids.filter(([, id]) => used.has(String(id))));
}

/** Compiles the `wanted` among `sources`, and gives their contracts. Warnings are dropped. */
export async function runSolc(
  compiler: Compiler,
  sources: readonly Source[],
  wanted: readonly Source[],
  edition: Edition,
): Promise<Contract[]> {
  const outputSelection = Object.fromEntries(wanted.map(({ name }) => [name, { "*": SELECTION }]));
  const input = {
    language: "Solidity",
    sources: Object.fromEntries(sources.map(({ name, content }) => [name, { content }])),
    settings: { ...compiler.settings, remappings: [], outputSelection },
  };
  const output = (await compiler.run(input)) as Output;

  const errors = (output.errors ?? []).filter(({ severity }) => severity === "error");
  if (errors.length > 0) {
    const hinted = await withEditionHint(errors, input, edition, (other) => compiler.run(other));
    const lines = hinted.flatMap((error) => (error.formattedMessage ?? error.message).split("\n"));
    const text = lines.map((line) => printable(line.replaceAll("\t", " "))).join("\n");
    throw new CredibleError(
      `The Solidity tests do not compile with solc ${compiler.version}:\n\n${text.trim()}`,
    );
  }
  return Object.entries(output.contracts ?? {}).flatMap(([sourceName, contracts]) =>
    Object.entries(contracts).map(([contractName, { abi, evm, storageLayout }]) => ({
      sourceName,
      contractName,
      abi,
      bytecode: `0x${evm.bytecode.object}`,
      deployedBytecode: `0x${evm.deployedBytecode.object}`,
      linkReferences: evm.bytecode.linkReferences ?? {},
      sourceMap: evm.deployedBytecode.sourceMap ?? "",
      sourceIds: sourceIdsIn(evm.deployedBytecode.sourceMap ?? "", output),
      storageLayout,
    })),
  );
}
