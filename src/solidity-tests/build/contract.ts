import type { Artifact } from "../../project/project";

/** For each source and library in it, the byte offsets at which the library's address belongs. */
export type LinkReferences = Record<string, Record<string, readonly { readonly start: number }[]>>;

export interface Contract extends Artifact {
  readonly linkReferences: LinkReferences;
}

/** A test file, compiled. */
export interface TestBuild {
  readonly sourceName: string;
  /** Its own contracts first, then those of all that it imports. */
  readonly contracts: readonly Contract[];
  readonly warnings: readonly string[];
}
