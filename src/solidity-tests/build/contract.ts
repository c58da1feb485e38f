import type { Artifact } from "../../project/project";

/** For each source and library in it, the byte offsets at which the library's address belongs. */
export type LinkReferences = Record<string, Record<string, readonly { readonly start: number }[]>>;

export interface Contract extends Artifact {
  readonly linkReferences: LinkReferences;
  /** Of the deployed code. */
  readonly sourceMap: string;
  /** The sources that the map refers to, with their numbers in the compilation that made it. */
  readonly sourceIds: Readonly<Record<string, number>>;
  readonly storageLayout?: unknown;
}

/** A test file, compiled. */
export interface TestBuild {
  readonly sourceName: string;
  /** Its own contracts first, then those of all that it imports. */
  readonly contracts: readonly Contract[];
  readonly solcVersion: string;
  /** By source name, the text that solc was given. */
  readonly texts: ReadonlyMap<string, string>;
  readonly warnings: readonly string[];
}
