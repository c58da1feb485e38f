import type { TaskContext } from "../../project/context";
import type { TaskArguments } from "../../project/task";
import { printable } from "../../report/text";
import { runBacktest } from "../backtest";
import { readOptions } from "../options";
import { Spool } from "../output/spool";
import { findingText, warningText } from "../output/terminal";
import { flagOf, optionsOf } from "./arguments";
import { conclude, outputsOf } from "./conclude";
import { warnOfEmptyNetwork } from "./empty-network";
import { withSmallHeap } from "./heap";
import { Progress } from "./progress";

/** Milliseconds. npm passes a signal on, so one Ctrl-C can arrive twice. */
const ECHO = 1000;

/** The first signal ends the run in good order; a later one kills. */
async function interruptibly<Result>(
  controller: AbortController,
  work: () => Promise<Result>,
): Promise<Result> {
  const release = (): void => void process.off("SIGINT", abort).off("SIGTERM", abort);
  function abort(): void {
    controller.abort();
    setTimeout(release, ECHO).unref();
  }
  process.on("SIGINT", abort).on("SIGTERM", abort);
  try {
    return await work();
  } finally {
    if (!controller.signal.aborted) release();
  }
}

export default async function backtest(args: TaskArguments, context: TaskContext): Promise<number> {
  const controller = new AbortController();
  const options = { ...optionsOf(args), signal: controller.signal };
  const request = readOptions(options, context.config, flagOf);
  const outputs = await outputsOf(args);
  await context.project.compile();
  await warnOfEmptyNetwork(request.settings.rpcUrl, context);

  const progress = new Progress(process.stderr);
  function say(text: string | undefined, print = console.error): void {
    if (text === undefined) return;
    progress.clear();
    print(text);
  }

  const spool = await Spool.open((transaction) => say(findingText(transaction), console.log));
  try {
    const run = (): ReturnType<typeof runBacktest> =>
      runBacktest(request, context, {
        sink: spool,
        warn: (warning) => say(warningText(warning)),
        note: (remark) => say(printable(remark)),
        progress: (done, total) => progress.update(done, total),
      });
    const head = await interruptibly(controller, () => withSmallHeap(run)).finally(() =>
      progress.clear(),
    );
    return await conclude({ ...head, summary: spool.summary }, () => spool.read(), outputs);
  } finally {
    await spool.close();
  }
}
