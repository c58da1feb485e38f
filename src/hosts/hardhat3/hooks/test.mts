import type { TestHooks } from "hardhat/types/hooks";

import { withSummary } from "../summary.mjs";

/** The summary for a runner that is started by itself, as in `hardhat test mocha`. */
export default async (): Promise<Partial<TestHooks>> => {
  let finish: (() => Promise<void>) | undefined;
  return {
    onTestRunStart(context, id, next) {
      let end: () => void;
      const ended = new Promise<void>((resolve) => (end = resolve));
      const published = withSummary(context, () => ended);
      finish = () => (end(), published);
      return next(context, id);
    },
    async onTestRunDone(context, id, next) {
      await next(context, id);
      await finish?.();
    },
  };
};
