import fs from "node:fs/promises";
import path from "node:path";

import colors from "picocolors";

import { CredibleError, messageOf } from "../errors";
import type { TaskContext } from "../project/context";
import type { TaskAction } from "../project/task";
import { printable, wrap } from "../report/text";
import { ASSERTIONS_DIR } from "./layout";
import { assertionSource, VAULT } from "./templates";
import { type TestStack, testStackOf } from "./test-stack";
import { testSource } from "./test-template";

const LIBRARY_NOTE =
  "Add `credible: { library: 2 }` to the Hardhat config before you use the vault or lending " +
  "protections. It selects the API that Phylax's current docs describe.";

/** The oldest compiler that credible-std allows is 0.8.13. */
const SUPPORTED_SOLC = /^0\.8\.(1[3-9]|[2-9]\d)/;

function slashed(file: string): string {
  return file.split(path.sep).join("/");
}

async function exists(file: string): Promise<boolean> {
  return fs.lstat(file).then(
    () => true,
    () => false,
  );
}

/** False when something has that name already. */
async function create(file: string, text: string): Promise<boolean> {
  if (await exists(file)) return false;
  try {
    await fs.mkdir(path.dirname(file), { recursive: true });
    await fs.writeFile(file, text, { flag: "wx" });
    return true;
  } catch (cause) {
    throw new CredibleError(`Cannot write ${file}: ${messageOf(cause)}`, { cause });
  }
}

/** What the project lacks for the example to run. */
function shortcomings({ project }: TaskContext, stack: TestStack, assertionFile: string): string[] {
  const notes = [...stack.missing];
  if (!project.compilersFor(assertionFile).some(({ version }) => SUPPORTED_SOLC.test(version)))
    notes.push(
      "Assertions need Solidity 0.8.13 or later: add such a compiler to the Hardhat config.",
    );
  return notes;
}

const init: TaskAction = async (_args, context) => {
  const { root, sourcesDir, testsDir } = context.project;
  const stack = await testStackOf(context);
  const vault = path.join(sourcesDir, "ExampleVault.sol");
  const assertion = path.join(root, ASSERTIONS_DIR, "ExampleVaultAssertion.a.sol");
  const test = path.join(testsDir, `ExampleVaultAssertion.${stack.extension}`);
  const vaultImport = slashed(path.relative(path.dirname(assertion), vault));
  const files = [
    [vault, VAULT],
    [assertion, assertionSource(vaultImport.startsWith("../") ? vaultImport : `./${vaultImport}`)],
    [test, testSource(stack)],
  ] as const;

  const shown = (file: string): string => printable(slashed(path.relative(process.cwd(), file)));
  for (const [file, text] of files) {
    const created = await create(file, text);
    console.log(
      created
        ? `${colors.green("created")}  ${shown(file)}`
        : `${colors.yellow("kept")}     ${shown(file)} (it exists already)`,
    );
  }
  for (const note of shortcomings(context, stack, slashed(path.relative(root, assertion))))
    console.log(`\n${wrap(note).map(colors.yellow).join("\n")}`);
  if (context.config.library === 1) console.log(`\n${wrap(LIBRARY_NOTE).join("\n")}`);
  console.log(`\nNext: npx hardhat test ${shown(test)}`);
  return 0;
};

export default init;
