// Shows the tests that a fixture project runs in a child process as tests of this run.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { Runner, Test } from "mocha";

import { childEnvironment } from "./hardhat";

interface Result {
  title: string;
  state: "passed" | "failed" | "pending";
  error?: { message: string; stack: string };
}

const LAUNCH = "runs in its project";

let wanted: RegExp | undefined;

// The names of a fixture's tests are known only once it has run, so --grep must let it start.
const { grep } = Runner.prototype;
Runner.prototype.grep = function (this: Runner, pattern: RegExp, invert: boolean) {
  wanted = invert ? undefined : pattern;
  if (invert) return grep.call(this, pattern, invert);
  const test = (title: string) => title.endsWith(LAUNCH) || pattern.test(title);
  return grep.call(this, { test } as RegExp, invert);
};

function readResults(file: string): Result[] | undefined {
  if (!fs.existsSync(file)) return undefined;
  const lines = fs.readFileSync(file, "utf8").split("\n").slice(0, -1);
  return lines.map((line) => JSON.parse(line));
}

function testOf({ title, state, error }: Result): Test {
  if (state === "pending") return new Test(title);
  return new Test(title, () => {
    if (state !== "passed") throw Object.assign(new Error(), error);
  });
}

/** As `it`, for a body that runs `hardhat test` in a fixture project whose tests load host.js. */
export function fixtureSuite(title: string, launch: () => Promise<unknown>): void {
  describe(title, function () {
    const tests = describe("›", () => {});
    const grepsInside = () => wanted !== undefined && !wanted.test(this.fullTitle());

    it(LAUNCH, async () => {
      const folder = fs.mkdtempSync(path.join(os.tmpdir(), "fixture-results-"));
      const file = path.join(folder, "results");
      const pattern = grepsInside() && JSON.stringify([wanted!.source, wanted!.flags]);
      const env = { FIXTURE_RESULTS: file, ...(pattern && { FIXTURE_GREP: pattern }) };
      const failure = await childEnvironment.run(env, launch).then(
        () => undefined,
        (error: Error) => error,
      );
      const results = readResults(file);
      fs.rmSync(folder, { recursive: true });

      for (const result of results ?? []) tests.addTest(testOf(result));
      if (pattern && results?.length === 0) return;
      // A failure that no test accounts for is one of a hook, of compiling or of the launch itself.
      const failed = results?.filter(({ state }) => state === "failed").length ?? 0;
      const reported = Number(/(\d+) failing/.exec(failure?.message ?? "")?.[1]);
      if (failure && reported !== failed) throw failure;
      if (!results?.length) throw new Error("The fixture recorded no test. Does it load host.js?");
    });
  });
}
