import fs from "node:fs";
import path from "node:path";

import { fixture, hardhat } from "./hardhat";

/**
 * Compiles a copy of a fixture project for one test file, since files run in parallel. The copy
 * lies beside the original, so its relative imports hold.
 */
export function useProjectCopy(name: string, copy: string): string {
  const root = fixture(`.${name}-${copy}`);
  before(async () => {
    const built = /[\\/](artifacts|cache)$/;
    fs.rmSync(root, { recursive: true, force: true });
    fs.cpSync(fixture(name), root, { recursive: true, filter: (file) => !built.test(file) });
    const { status, output } = await hardhat(root, ["compile"]);
    if (status !== 0) throw new Error(`${path.basename(root)} does not compile:\n${output}`);
  });
  after(() => fs.rmSync(root, { recursive: true, force: true }));
  return root;
}
