import { existsSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";

import { CredibleError, messageOf } from "../../errors";
import { readTextFile } from "../../project/text-file";
import { isRecord } from "../../registration/fields";

export type SetupFunction = (hre: unknown) => unknown;

// The compiler would turn a plain `import()` into `require()`, which cannot load every ES module.
// eslint-disable-next-line @typescript-eslint/no-implied-eval
const importModule = new Function("url", "return import(url)") as (url: string) => Promise<unknown>;

async function isEsModule(file: string): Promise<boolean> {
  if (/\.[cm]ts$/.test(file)) return file.endsWith(".mts");
  for (let folder = path.dirname(file); ; folder = path.dirname(folder)) {
    const manifest = path.join(folder, "package.json");
    if (existsSync(manifest))
      return (JSON.parse(await readTextFile(manifest)) as { type?: unknown }).type === "module";
    if (folder === path.dirname(folder)) return false;
  }
}

/** Hardhat 2 teaches `require` TypeScript only when its own config is in TypeScript. */
function canRequireTypeScript(projectRequire: NodeJS.Require): boolean {
  if (".ts" in projectRequire.extensions) return true;
  try {
    projectRequire.resolve("ts-node");
    projectRequire.resolve("typescript");
  } catch {
    return false;
  }
  (projectRequire("ts-node") as { register(options: object): void }).register({
    transpileOnly: true,
    compilerOptions: { module: "commonjs", moduleResolution: "node", esModuleInterop: true },
  });
  return true;
}

async function load(file: string, root: string): Promise<unknown> {
  const projectRequire = createRequire(path.join(root, "package.json"));
  const typed = /\.[cm]?ts$/.test(file);
  if (typed && !(await isEsModule(file)) && canRequireTypeScript(projectRequire))
    return projectRequire(file);
  return importModule(pathToFileURL(file).href);
}

function loadProblem(file: string, error: unknown): string {
  if ((error as NodeJS.ErrnoException | undefined)?.code !== "ERR_UNKNOWN_FILE_EXTENSION")
    return messageOf(error);
  if (file.endsWith(".mts")) return "this Node cannot run an .mts file. Give it the extension .ts.";
  return /\.c?ts$/.test(file)
    ? 'nothing in this project can run TypeScript. Run "npm install --save-dev ts-node typescript@5", or write it in JavaScript.'
    : "it is not JavaScript or TypeScript. Name the module that deploys your contracts.";
}

/** The function that a CommonJS, ES or TypeScript module exports. */
export async function loadSetup(file: string, root: string): Promise<SetupFunction> {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile())
    throw new CredibleError(`There is no set-up module at ${file}. Check the path.`);
  let exported = await load(file, root).catch((cause: unknown) => {
    throw new CredibleError(`Cannot load ${file}: ${loadProblem(file, cause)}`, { cause });
  });
  // A compiled ES module that is imported as CommonJS has its default inside another.
  for (let level = 0; level < 2 && isRecord(exported); level++) exported = exported.default;
  if (typeof exported === "function") return exported as SetupFunction;
  throw new CredibleError(
    `${file} must export one function, as module.exports or as its default: async (hre) => { ... }.`,
  );
}
