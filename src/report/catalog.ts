import { type EventFragment, type FunctionFragment, Interface } from "ethers";

import { type Hex, toHex } from "../chain/hex";
import { allArtifacts } from "../project/artifacts";
import type { Artifact, Project } from "../project/project";

/** Tokens on a fork have no artifact, and are part of almost every transaction. */
const TOKENS = new Interface([
  "function transfer(address to, uint256 value) returns (bool)",
  "function transferFrom(address from, address to, uint256 value) returns (bool)",
  "function approve(address spender, uint256 value) returns (bool)",
  "function balanceOf(address account) view returns (uint256)",
  "function allowance(address owner, address spender) view returns (uint256)",
  "function totalSupply() view returns (uint256)",
  "function decimals() view returns (uint8)",
  "event Transfer(address indexed from, address indexed to, uint256 value)",
  "event Approval(address indexed owner, address indexed spender, uint256 value)",
]);

/** What deployment fills in: immutables, a library's own address, and links to libraries. */
const BLANKS = /(?<=7f)0{64}|(?<=^0x73)0{40}|__\$.{34}\$__/g;

function fitsTemplate(code: Hex, template: string): boolean {
  const filled = template.replace(BLANKS, (blank, at: number) => code.slice(at, at + blank.length));
  return filled === code;
}

/** A contract of the project. */
export class KnownContract {
  readonly name: string;
  /** As `source:Contract`. */
  readonly fullName: string;
  private parsed?: Interface;

  constructor(readonly artifact: Artifact) {
    this.name = artifact.contractName;
    this.fullName = `${artifact.sourceName}:${artifact.contractName}`;
  }

  get abi(): Interface {
    // A library's ABI can hold types, such as enums by name, that ethers warns about.
    return (this.parsed ??= new Interface(
      this.artifact.abi.filter((entry) => !/"type":"[^"]*[A-Z. ]/.test(JSON.stringify(entry))),
    ));
  }
}

/** Puts the project's names to code, selectors and topics. */
export class Catalog {
  readonly contracts: readonly KnownContract[];
  private readonly byCode = new WeakMap<Uint8Array, KnownContract | undefined>();
  private declarers?: Map<Hex, Interface[]>;

  constructor(artifacts: readonly Artifact[]) {
    this.contracts = artifacts.map((artifact) => new KnownContract(artifact));
  }

  /** The contract that has this runtime code. */
  identify(code: Uint8Array): KnownContract | undefined {
    if (code.length === 0) return undefined;
    if (!this.byCode.has(code)) {
      const hex = toHex(code);
      const match = this.contracts.find(
        ({ artifact: { deployedBytecode } }) =>
          deployedBytecode.length === hex.length && fitsTemplate(hex, deployedBytecode),
      );
      this.byCode.set(code, match);
    }
    return this.byCode.get(code);
  }

  /** The contract that this creation code deploys. What follows its bytecode is the arguments. */
  identifyCreation(code: Hex): KnownContract | undefined {
    return this.contracts.find(
      ({ artifact: { bytecode } }) =>
        bytecode.length > 2 &&
        bytecode.length <= code.length &&
        fitsTemplate(code.slice(0, bytecode.length), bytecode),
    );
  }

  /** The ABIs to try for a selector or an event's topic: the preferred ones, then all that declare it. */
  *candidates(key: Hex, preferred: readonly (Interface | undefined)[]): Generator<Interface> {
    yield* preferred.filter((abi) => abi !== undefined);
    yield* (this.declarers ??= this.index()).get(key) ?? [];
  }

  private index(): Map<Hex, Interface[]> {
    const declarers = new Map<Hex, Interface[]>();
    const seen = new Set<string>();
    for (const abi of [...this.contracts.map((contract) => contract.abi), TOKENS]) {
      for (const fragment of abi.fragments) {
        if (!["function", "event", "error"].includes(fragment.type)) continue;
        const shape = fragment.format("minimal");
        if (seen.has(shape)) continue;
        seen.add(shape);
        const key =
          fragment.type === "event"
            ? (fragment as EventFragment).topicHash
            : (fragment as FunctionFragment).selector;
        declarers.set(key, [...(declarers.get(key) ?? []), abi]);
      }
    }
    return declarers;
  }
}

const catalogs = new WeakMap<readonly Artifact[], Catalog>();

export async function catalogOf(project: Project): Promise<Catalog> {
  const artifacts = await allArtifacts(project);
  let catalog = catalogs.get(artifacts);
  if (catalog === undefined) catalogs.set(artifacts, (catalog = new Catalog(artifacts)));
  return catalog;
}
