import type { JsonFragment } from "ethers";

export interface Artifact {
  readonly contractName: string;
  readonly sourceName: string;
  readonly abi: readonly JsonFragment[];
  readonly bytecode: string;
  readonly deployedBytecode: string;
}

/** solc's standard JSON input and output for the compilation that produced an artifact. */
export interface Build {
  readonly solcVersion: string;
  readonly input: unknown;
  readonly output: unknown;
}

/** One solc of the project's config. */
export interface Compiler {
  readonly version: string;
  /** The `settings` of solc's standard JSON input. */
  readonly settings: Readonly<Record<string, unknown>>;
  /** Gives solc's standard JSON output for an input, errors included. It writes no artifacts. */
  run(input: object): Promise<unknown>;
}

/** Imports that begin with `prefix`, in files whose name begins with `context`, lie at `target`. */
export interface HostRemapping {
  readonly context: string;
  readonly prefix: string;
  /** A path from the project's root, or one that begins with the name of an npm package. */
  readonly target: string;
}

/** A Hardhat project, in terms that every host can provide. Names are `source:Contract`. */
export interface Project {
  readonly root: string;
  readonly sourcesDir: string;
  readonly testsDir: string;
  readonly cacheDir: string;
  /** Compiles what has changed, quietly. */
  compile(): Promise<void>;
  artifactNames(): Promise<readonly string[]>;
  readArtifact(name: string): Promise<Artifact>;
  readBuild(name: string): Promise<Build | undefined>;
  /** The compilers that the config allows for a file: its override, or else all of them. */
  compilersFor(sourceName: string): readonly Compiler[];
  /** The remappings that other plugins give to the host's build. */
  pluginRemappings(): Promise<readonly HostRemapping[]>;
}
