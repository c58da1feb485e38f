import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { Linter } from "eslint";

import { ROOT } from "../support/hardhat";

const RULE = "local/no-import-cycles";

describe("The linter's rule against import cycles", () => {
  let root: string;
  beforeEach(() => (root = fs.mkdtempSync(path.join(os.tmpdir(), "cycles-"))));
  afterEach(() => fs.rmSync(root, { recursive: true }));

  /** Lints src/a.ts with the plugin and the severity that the project's config gives to src. */
  function lint(files: Record<string, string>) {
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(root, "src", name)), { recursive: true });
      fs.writeFileSync(path.join(root, "src", name), text);
    }
    const block = require(path.join(ROOT, "eslint.config.js")).find(({ rules }) => rules?.[RULE]);
    const config = {
      files: block.files,
      plugins: block.plugins,
      languageOptions: { parser: require("typescript-eslint").parser },
      rules: { [RULE]: block.rules[RULE] },
    };
    return new Linter({ cwd: root })
      .verify(files["a.ts"], config, path.join(root, "src", "a.ts"))
      .map(({ line, message }) => `${line}: ${message}`);
  }

  for (const [kind, text] of Object.entries({
    "an import": 'import { a } from "./a";',
    "a type import": 'import type { A } from "./a";',
    "a re-export": 'export * from "./a";',
    "a dynamic import": 'const load = () => import("./a");',
    "an import in a type": 'type A = typeof import("./a");',
  })) {
    it(`reports a cycle that ${kind} closes`, () => {
      assert.deepEqual(lint({ "a.ts": '\nimport type { B } from "./b";', "b.ts": text }), [
        "2: Import cycle: src/a.ts -> src/b.ts -> src/a.ts",
      ]);
    });
  }

  it("follows index files and the specifiers of ES modules", () => {
    const files = {
      "a.ts": 'import "./b";',
      "b/index.ts": 'import "../c.mjs";',
      "c.mts": 'import "./a.js";',
    };
    assert.deepEqual(lint(files), [
      "1: Import cycle: src/a.ts -> src/b/index.ts -> src/c.mts -> src/a.ts",
    ]);
  });

  it("accepts two ways to one file, and an import in a comment", () => {
    const files = {
      "a.ts": 'import "./b"; import "./c";',
      "b.ts": 'import "./c";',
      "c.ts": '// import "./a";',
    };
    assert.deepEqual(lint(files), []);
  });
});
