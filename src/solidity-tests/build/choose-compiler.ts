import semver from "semver";

import { CredibleError } from "../../errors";
import type { Compiler, Project } from "../../project/project";
import type { Source } from "./source-graph";

/** The newest compiler of the config that a test file, the first source, and its imports accept. */
export function chooseCompiler(project: Project, sources: readonly Source[]): Compiler {
  const { name } = sources[0]!;
  const compilers = project
    .compilersFor(name)
    .toSorted((a, b) => semver.rcompare(a.version, b.version));
  // A range that semver cannot parse is left for solc to check.
  const incompatibleSource = ({ version }: Compiler): Source | undefined =>
    sources.find(({ versionRanges }) =>
      versionRanges.some((range) => semver.validRange(range) && !semver.satisfies(version, range)),
    );
  const chosen = compilers.find((compiler) => incompatibleSource(compiler) === undefined);
  if (chosen) return chosen;
  const conflicts = compilers.map((compiler) => {
    const source = incompatibleSource(compiler)!;
    return `${source.name} asks for ${source.versionRanges.join(" ")}, not ${compiler.version}`;
  });
  throw new CredibleError(
    `No compiler fits ${name}: ${conflicts.join("; ")}. Add one to "solidity" in the Hardhat config.`,
  );
}
