import type { Compiler } from "../../project/project";
import type { FoundryProfile } from "./foundry-profile";
import type { Source } from "./source-graph";

const INLINE_CONFIG = /^[ \t]*(\/\/\/|\/?\*+)\s*forge-config:/m;

/** The compiler settings that change an assertion's gas and differ between foundry.toml and Hardhat. */
function otherSettings({ settings }: Compiler, profile: FoundryProfile): string[] {
  const { enabled = false, runs = 200 } = (settings.optimizer ?? {}) as Record<string, unknown>;
  const pairs = [
    ["optimizer", "optimizer.enabled", enabled],
    [
      "optimizer_runs",
      "optimizer.runs",
      enabled && profile.optimizer ? runs : profile.optimizer_runs,
    ],
    ["via_ir", "viaIR", settings.viaIR ?? false],
  ] as const;
  return pairs
    .filter(([key, , ours]) => profile[key] !== undefined && profile[key] !== ours)
    .map(
      ([key, setting]) =>
        `foundry.toml comes to ${key} = ${profile[key]}, but the tests compile with the Hardhat ` +
        `config's settings, so assertion gas may differ from pcl's. Set ${setting} to match, ` +
        'or set credible: { compilerSettings: "foundry" }.',
    );
}

/** Warns of each setting that makes pcl build or run a test file differently than we do. */
export function configWarnings(
  test: Source,
  compiler: Compiler,
  profile: FoundryProfile,
): string[] {
  return [
    ...otherSettings(compiler, profile),
    ...profile.ignoredKeys.map(
      (key) => `foundry.toml sets ${key}, which is ignored, so results may differ from pcl's.`,
    ),
    ...(INLINE_CONFIG.test(test.content)
      ? [`${test.name} has forge-config comments, which are ignored.`]
      : []),
  ];
}
