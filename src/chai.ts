import { createRequire } from "node:module";
import path from "node:path";

import { credibleMatchers } from "./api/matchers/plugin";
import { CredibleError } from "./errors";

export { credibleMatchers };

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- chai's types are extended this way
  namespace Chai {
    interface Assertion {
      /** A run failed: any, or one of this label, assertion contract or function. */
      violate(labelOrName?: string): ViolationAssertion;
      /** At least one assertion function ran, and none failed. */
      passAssertions(labelOrName?: string): CredibleAssertion;
    }

    interface CredibleAssertion extends Assertion, Promise<void> {}

    interface ViolationAssertion extends CredibleAssertion {
      /** The whole reason, a custom error's name, or a pattern. */
      withReason(reason: string | RegExp): CredibleAssertion;
    }
  }
}

/** The project's chai comes first: a linked copy of this package may find another one. */
function projectChai(): { use(plugin: typeof credibleMatchers): unknown } {
  const inProject = createRequire(path.join(process.cwd(), "package.json"));
  for (const load of [inProject, require]) {
    try {
      load.resolve("chai");
    } catch {
      continue;
    }
    return load("chai") as ReturnType<typeof projectChai>;
  }
  throw new CredibleError(
    'hardhat-credible/chai needs chai. Install it with "npm install --save-dev chai@4".',
  );
}

projectChai().use(credibleMatchers);
