import colors from "picocolors";

import { type Analysis, analysisOf } from "../analysis/analysis";
import { isConcrete } from "../analysis/compilation";
import { loadContracts, skippedWarning } from "../analysis/load";
import { DeploymentError } from "../engine/assertion/deploy";
import type { SolidityAssertion } from "../engine/assertion/solidity-assertion";
import { CredibleError } from "../errors";
import { findArtifact } from "../project/artifacts";
import type { Project } from "../project/project";
import type { TaskAction } from "../project/task";
import { buildAssertion } from "../registration/solidity";
import { resolveSource } from "../registration/source";
import { catalogOf, KnownContract } from "../report/catalog";
import { detail } from "../report/run-report";
import { counted, grouped, wrap } from "../report/text";
import { parseArguments, standIns } from "./constructor-arguments";
import { entryLines, holeLines } from "./exposure-text";
import { exposureOf } from "./holes";
import { type Coverage, inspectAssertion } from "./inspection";

/** EIP-170 holds for assertions as for any contract. */
const LARGEST_CODE = 24_576;

function section(title: string, lines: readonly string[]): void {
  console.log(["", ...wrap(title).map(colors.bold), ...lines].join("\n"));
}

function printProblems(problems: readonly string[]): void {
  const lines = problems.flatMap((problem) => wrap(problem, "  ! ")).map(colors.yellow);
  section("Problems", lines.length > 0 ? lines : [colors.green("  None found.")]);
}

function printCoverage({ adopter, stateChanging, uncovered, otherTriggers }: Coverage): void {
  const total = counted(stateChanging, "state-changing function");
  const lines = wrap(`Call triggers cover ${stateChanging - uncovered.length} of ${total}.`, "  ");
  if (uncovered.length > 0) {
    lines.push(
      "  Not covered:",
      ...uncovered.flatMap((each) => wrap(each, "    ", "      ")).map(colors.yellow),
    );
    if (otherTriggers.length > 0)
      lines.push(...wrap(`They may still fire: ${otherTriggers.join("; ")}.`, "  "));
  }
  section(`Coverage of ${adopter}`, lines);
}

/** The analysis of the adopter's code, or why there is none. The rest of the report holds without it. */
async function analyze(project: Project, adopter: KnownContract): Promise<Analysis | string> {
  try {
    const {
      contracts: [contract],
      skipped: [skipped],
    } = await loadContracts(project, [adopter.fullName]);
    if (skipped) return skippedWarning(skipped);
    if (contract && isConcrete(contract)) return analysisOf(contract);
    return `${adopter.name} has no Solidity code of its own to run. Name a contract that can be deployed.`;
  } catch (error) {
    if (error instanceof CredibleError) return error.message;
    throw error;
  }
}

const inspect: TaskAction = async (given, context) => {
  const {
    assertion: name,
    adopter,
    adopterName = adopter,
    args,
  } = given as Record<string, string | undefined>;
  if (adopter !== undefined && adopter !== adopterName)
    throw new CredibleError("Name one adopter, not two.");
  if (adopterName?.startsWith("0x"))
    throw new CredibleError(
      "Give the adopter's contract name, not its address: inspect reads no chain.",
    );
  const values = args === undefined ? undefined : parseArguments(args);
  const { project } = context;
  await project.compile();
  const contract = new KnownContract(await findArtifact(project, name!));
  const protectedContract =
    adopterName === undefined
      ? undefined
      : new KnownContract(await findArtifact(project, adopterName));
  if (!contract.abi.hasFunction("triggers()"))
    throw new CredibleError(
      `${contract.name} is no assertion: it has no triggers(). Name a contract that extends Assertion.`,
    );

  const { inputs } = contract.abi.deploy;
  const source = await resolveSource(contract.artifact, values ?? standIns(inputs), project);
  const { rules } = await (await context.connect()).executionEnv();
  const parameters = inputs.map((input) => input.format("full")).join(", ");
  const usedStandIns = values === undefined && inputs.length > 0;
  const size = contract.artifact.deployedBytecode.length / 2 - 1;
  const facts = [
    ...detail("source", contract.artifact.sourceName, "  "),
    ...detail("size", `${grouped(size)} of ${grouped(LARGEST_CODE)} bytes`, "  "),
    ...detail(
      "args",
      usedStandIns ? `(${parameters}): stand-ins were used; give yours with --args` : undefined,
      "  ",
    ),
  ];
  console.log([...wrap(contract.name).map(colors.bold), ...facts].join("\n"));

  let assertion: SolidityAssertion;
  try {
    assertion = await buildAssertion(source, rules);
  } catch (error) {
    if (!(error instanceof DeploymentError)) throw error;
    printProblems([error.message.slice(`${contract.name}: `.length)]);
    return 1;
  }

  const analysis = protectedContract && (await analyze(project, protectedContract));
  const { functions, problems, coverage, inWords } = inspectAssertion(
    assertion,
    await catalogOf(project),
    protectedContract,
    typeof analysis === "object" ? analysis.storage : undefined,
  );
  console.log(
    detail(
      "spec",
      assertion.deployment.spec ?? "none registered, so Phylax takes it for Legacy",
      "  ",
    ).join("\n"),
  );
  section(
    "Triggers",
    functions.flatMap(({ name, triggers }) => [
      ...wrap(name, "  "),
      ...triggers.flatMap((trigger) => wrap(trigger, "    ", "      ")),
    ]),
  );
  printProblems(problems);
  if (coverage) printCoverage(coverage);
  const title = `Entry points of ${protectedContract?.name}`;
  if (typeof analysis === "string") section(title, wrap(analysis, "  ! ").map(colors.yellow));
  else if (analysis) {
    const exposure = exposureOf(
      analysis,
      assertion.bindings.map(({ trigger }) => trigger),
    );
    const lines = exposure.entries.flatMap((entry) => entryLines(entry, inWords));
    section(title, lines.length > 0 ? lines : ["  None changes state."]);
    section("Holes", holeLines(exposure));
  }
  return 0;
};

export default inspect;
