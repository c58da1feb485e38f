import path from "node:path";

import type { TaskAction, TaskArguments } from "../project/task";
import { checkField, oneOf } from "../registration/fields";
import { fuzz } from "./fuzz";
import { BUILDERS, NUMBERS } from "./options";
import { ProgressDisplay } from "./report/progress-bar";
import type { FuzzOptions } from "./types";
import { isWorker, runWorker } from "./workers/worker-process";

const EXIT_STATUS = { passed: 0, interrupted: 1, violated: 2 } as const;

function numberOf(args: TaskArguments, name: keyof typeof NUMBERS): number | undefined {
  const text = args[name];
  if (typeof text !== "string") return undefined;
  const value = /^\d+(\.\d+)?$/.test(text) ? Number(text) : text;
  checkField(`--${name.replace(/[A-Z]/, "-$&").toLowerCase()}`, value, NUMBERS[name]);
  return value as number;
}

function pathOf(text: TaskArguments[string]): string | undefined {
  return typeof text === "string" ? path.resolve(text) : undefined;
}

const command: TaskAction = async (args, context) => {
  if (isWorker()) return runWorker(context);
  const options = {
    setup: pathOf(args.setup)!,
    runs: numberOf(args, "runs"),
    depth: numberOf(args, "depth"),
    seed: numberOf(args, "seed"),
    time: numberOf(args, "time"),
    txGas: numberOf(args, "txGas"),
    out: pathOf(args.out),
    replay: pathOf(args.replay),
    corpus: pathOf(args.corpus),
    coverage: pathOf(args.coverage),
    workers: numberOf(args, "workers"),
    builder: args.builder as FuzzOptions["builder"],
    keepGoing: args.keepGoing === true,
    attackers: args.noAttackers !== true,
  };
  if (args.builder !== undefined) checkField("--builder", args.builder, oneOf(BUILDERS));
  await context.project.compile();

  const display = new ProgressDisplay();
  const interruption = new AbortController();
  const interrupt = (): void => {
    interruption.abort();
    // A file that is being written has a listener too, which ends the process if it is the only one.
    setImmediate(() => process.off("SIGINT", interrupt));
  };
  let searching = false;
  const result = await fuzz(
    {
      ...options,
      signal: interruption.signal,
      onProgress(progress) {
        // The first Ctrl-C of a search ends it with a report; any other ends the process.
        if (!searching) process.on("SIGINT", interrupt);
        searching = true;
        display.show(progress);
      },
    },
    context,
  ).finally(() => {
    process.off("SIGINT", interrupt);
    display.stop();
  });
  console.log(result.report);
  return EXIT_STATUS[result.status];
};

export default command;
