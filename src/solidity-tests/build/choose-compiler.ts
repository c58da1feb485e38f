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
  // solc has the last word on a range that npm cannot read.
  const objector = ({ version }: Compiler): Source | undefined =>
    sources.find(({ versionRanges }) =>
      versionRanges.some((range) => semver.validRange(range) && !semver.satisfies(version, range)),
    );
  const chosen = compilers.find((compiler) => objector(compiler) === undefined);
  if (chosen) return chosen;
  const objections = compilers.map((compiler) => {
    const source = objector(compiler)!;
    return `${source.name} asks for ${source.versionRanges.join(" ")}, not ${compiler.version}`;
  });
  throw new CredibleError(
    `No compiler fits ${name}: ${objections.join("; ")}. Add one to "solidity" in the Hardhat config.`,
  );
}
