import type {
  ContractDefinition,
  FunctionDefinition,
  SourceUnit,
  VariableDeclaration,
} from "solidity-ast";

import type { Build } from "../project/project";
import type { StorageLayout } from "../report/storage-layout";

export type Declaration = SourceUnit["nodes"][number] | ContractDefinition["nodes"][number];

export interface SolcInput {
  readonly sources: Record<string, { content?: string } | undefined>;
}

export interface CompiledContract {
  readonly storageLayout?: StorageLayout;
  readonly evm?: {
    readonly deployedBytecode?: { readonly object?: string };
    readonly methodIdentifiers?: Record<string, string>;
  };
}

export interface SolcOutput {
  readonly sources: Record<string, { id: number; ast?: SourceUnit }>;
  readonly contracts?: Record<string, Record<string, CompiledContract | undefined> | undefined>;
}

/** A contract, an interface or a library. */
export interface Contract {
  readonly kind: "contract";
  readonly compilation: Compilation;
  readonly definition: ContractDefinition;
  readonly file: string;
  readonly layout?: StorageLayout;
}

export interface SourceRange {
  readonly file: string;
  readonly line: number;
  /** In bytes from the start of the file. */
  readonly offset: number;
}

interface SourceFile {
  readonly name: string;
  /** The AST counts bytes. */
  readonly content: Buffer;
  lineStarts?: number[];
}

const LONGEST_EXCERPT = 60;

/** A source's name as Hardhat 2 has it. Hardhat 3 adds a prefix, and a package's version. */
export function plainSourceName(name: string): string {
  return name.replace(/^project\//, "").replace(/^npm\/((?:@[^/]+\/)?[^/@]+)@[^/]+/, "$1");
}

export function isConcrete({ definition }: Contract): boolean {
  return definition.contractKind !== "interface" && !definition.abstract;
}

/** What the analysis keeps of one run of solc. The ids in an AST hold within that run only. */
export class Compilation {
  /** Whatever is declared at the top of a file or of a contract. */
  readonly declarations = new Map<number, Declaration>();
  readonly contracts = new Map<number, Contract>();
  private readonly owners = new Map<number, Contract>();
  private readonly files = new Map<number, SourceFile>();
  private readonly signatures = new Map<string, string>();

  constructor(build: Build) {
    const [input, output] = [build.input as SolcInput, build.output as SolcOutput];
    for (const [source, { id, ast }] of Object.entries(output.sources)) {
      const name = plainSourceName(source);
      this.files.set(id, { name, content: Buffer.from(input.sources[source]?.content ?? "") });
      for (const node of ast?.nodes ?? []) {
        this.declarations.set(node.id, node);
        if (node.nodeType === "ContractDefinition")
          this.addContract(node, name, output.contracts?.[source]?.[node.name]);
      }
    }
  }

  declaration(id: number | null | undefined): Declaration | undefined {
    return this.declarations.get(id ?? -1);
  }

  /** The contract whose text holds a declaration. */
  ownerOf({ id }: { id: number }): Contract | undefined {
    return this.owners.get(id);
  }

  /** The contract and its bases, the most derived first. */
  linearization({ definition }: Contract): Contract[] {
    return definition.linearizedBaseContracts.map((id) => this.contracts.get(id)!);
  }

  /** Empty for what has no selector. */
  signatureOf({ name, functionSelector }: FunctionDefinition | VariableDeclaration): string {
    return this.signatures.get(`${name}:${functionSelector}`) ?? "";
  }

  rangeOf(src: string): SourceRange {
    const { file, offset } = this.locate(src);
    const starts = (file.lineStarts ??= [
      0,
      ...Array.from(file.content.toString("latin1").matchAll(/\r\n?|\n/g), (end) => end.index + 1),
    ]);
    let [low, high] = [0, starts.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (starts[middle]! <= offset) low = middle + 1;
      else high = middle;
    }
    return { file: file.name, line: low, offset };
  }

  /** The start of a node's text, on one line. */
  excerptOf(src: string): string {
    const { file, offset, length } = this.locate(src);
    const end = offset + Math.min(length, 8 * LONGEST_EXCERPT);
    const text = [...file.content.toString("utf8", offset, end).replace(/\s+/g, " ")];
    return text.slice(0, LONGEST_EXCERPT).join("") + (text.length > LONGEST_EXCERPT ? "..." : "");
  }

  private locate(src: string): { file: SourceFile; offset: number; length: number } {
    const [offset, length, id] = src.split(":").map(Number) as [number, number, number];
    return { file: this.files.get(id)!, offset, length };
  }

  private addContract(
    definition: ContractDefinition,
    file: string,
    compiled: CompiledContract | undefined,
  ): void {
    const layout = compiled?.storageLayout;
    const contract: Contract = { kind: "contract", compilation: this, definition, file, layout };
    this.contracts.set(definition.id, contract);
    for (const member of definition.nodes) {
      this.declarations.set(member.id, member);
      this.owners.set(member.id, contract);
    }
    for (const [signature, selector] of Object.entries(compiled?.evm?.methodIdentifiers ?? {}))
      this.signatures.set(`${signature.split("(")[0]}:${selector}`, signature);
  }
}
