// An ESLint rule. The no-cycle rules of the import plugins skip type imports, which we forbid too.
const fs = require("node:fs");
const path = require("node:path");

const ts = require("typescript");

/** The source file that a relative specifier names. ES modules spell it as its compiled file. */
function resolve(importer, specifier) {
  const base = path.resolve(path.dirname(importer), specifier);
  const candidates = [
    base.replace(/\.(m?)js$/, ".$1ts"),
    `${base}.ts`,
    path.join(base, "index.ts"),
  ];
  return candidates.find((file) => /\.m?ts$/.test(file) && fs.existsSync(file));
}

/** Static, dynamic and type imports, and re-exports. */
function importsIn(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName, pos }) => ({ target: resolve(file, fileName), offset: pos }))
    .filter(({ target }) => target !== undefined);
}

/** An editor keeps the rule loaded, so an entry holds only while its file is unchanged. */
const scanned = new Map();

function targetsOf(file) {
  const modified = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (modified === undefined) return [];
  if (scanned.get(file)?.modified !== modified) {
    const targets = importsIn(file, fs.readFileSync(file, "utf8")).map(({ target }) => target);
    scanned.set(file, { modified, targets });
  }
  return scanned.get(file).targets;
}

/** The shortest chain of imports from one of `starts` to `goal`, by breadth-first search. */
function shortestChain(starts, goal) {
  const chains = new Map(starts.map((start) => [start, [start]]));
  for (const [file, chain] of chains) {
    if (file === goal) return chain;
    for (const target of targetsOf(file)) {
      if (!chains.has(target)) chains.set(target, [...chain, target]);
    }
  }
  return undefined;
}

module.exports = {
  meta: { type: "problem", schema: [], messages: { cycle: "Import cycle: {{files}}" } },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      const imports = importsIn(filename, sourceCode.text);
      const targets = imports.map(({ target }) => target);
      const chain = shortestChain(targets, filename);
      if (chain === undefined) return;
      const files = [filename, ...chain].map((file) => path.relative(cwd, file)).join(" -> ");
      const loc = sourceCode.getLocFromIndex(imports[targets.indexOf(chain[0])].offset);
      context.report({ loc, messageId: "cycle", data: { files } });
    },
  }),
};
