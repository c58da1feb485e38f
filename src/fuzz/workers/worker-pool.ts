// The main process's side of `workers`. Hints and checks are closures, which cannot be handed to
// another thread, so each worker is a Hardhat process that runs the set-up itself.
import { type ChildProcess, fork } from "node:child_process";
import { createRequire } from "node:module";
import path from "node:path";

import { CredibleError } from "../../errors";
import { printableLines } from "../../report/text";
import {
  type Assignment,
  ASSIGNMENT_VARIABLE,
  type FromWorker,
  type SharedSequence,
  type ToWorker,
  type WorkerResult,
} from "./messages";

interface Worker {
  readonly child: ChildProcess;
  code?: string;
  result?: WorkerResult;
  progress: { readonly runs: number; readonly transactions: number };
}

/** Hardhat's own options that decide which project and network a set-up runs on. */
const FORWARDED = ["--config", "--tsconfig", "--network", "--build-profile"];
/** How much of a crashed worker's standard error is shown. */
const MOST_OUTPUT = 2000;

/** The script that `npx hardhat` runs in this project. */
function hardhatCommand(root: string): string {
  const projectRequire = createRequire(path.join(root, "package.json"));
  const manifest = projectRequire.resolve("hardhat/package.json");
  const { bin } = projectRequire(manifest) as { bin: { hardhat: string } };
  return path.resolve(path.dirname(manifest), bin.hardhat);
}

function forwardedArguments(): string[] {
  return process.argv.filter(
    (word, at, all) => FORWARDED.includes(word.split("=")[0]!) || FORWARDED.includes(all[at - 1]!),
  );
}

export class WorkerPool {
  private readonly workers: Worker[];
  private inbox: SharedSequence[] = [];
  private failure?: CredibleError;
  private onChange?: () => void;

  constructor(root: string, assignments: readonly Assignment[]) {
    this.workers = assignments.map((assignment) => this.spawn(root, assignment));
  }

  get progress(): Worker["progress"] {
    const sum = (key: keyof Worker["progress"]): number =>
      this.workers.reduce((total, { progress }) => total + progress[key], 0);
    return { runs: sum("runs"), transactions: sum("transactions") };
  }

  /** Those of the workers that have finished. */
  get results(): WorkerResult[] {
    return this.workers.flatMap(({ result }) => result ?? []);
  }

  get isFinished(): boolean {
    return this.results.length === this.workers.length;
  }

  /** Waits until every set-up has run, and then has the workers search. */
  async start(code: string): Promise<void> {
    while (this.workers.some((worker) => worker.code === undefined)) await this.nextMessage();
    if (this.workers.some((worker) => worker.code !== code)) {
      throw new CredibleError(
        "A worker's set-up deployed other targets than the main process's. Make the set-up do the same each time, or use one worker.",
      );
    }
    this.broadcast({ type: "start" });
  }

  /** Rejects if a worker has failed. */
  async nextMessage(): Promise<void> {
    if (!this.failure) await new Promise<void>((resolve) => (this.onChange = resolve));
    if (this.failure) throw this.failure;
  }

  /** The sequences that workers have sent since this was last asked. Throws if one has failed. */
  takeSequences(): SharedSequence[] {
    if (this.failure) throw this.failure;
    return this.inbox.splice(0);
  }

  broadcast(message: ToWorker, except?: Worker): void {
    for (const worker of this.workers) {
      // A worker that is gone is reported by its "close" event.
      if (worker !== except && !worker.result) worker.child.send(message, () => {});
    }
  }

  close(): void {
    for (const { child } of this.workers) child.kill();
  }

  private spawn(root: string, assignment: Assignment): Worker {
    const words = ["credible", "fuzz", assignment.setupFile, ...forwardedArguments()];
    const child = fork(hardhatCommand(root), words, {
      // Hardhat looks for the project from the folder in which it is started.
      cwd: words.some((word) => word.startsWith("--config")) ? undefined : root,
      env: { ...process.env, [ASSIGNMENT_VARIABLE]: JSON.stringify(assignment) },
      execArgv: [],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    const worker: Worker = { child, progress: { runs: 0, transactions: 0 } };
    let output = "";
    child.stderr!.setEncoding("utf8").on("data", (text: string) => {
      output = (output + text).slice(-MOST_OUTPUT);
    });
    child.on("message", (message: FromWorker) => this.receive(worker, message));
    child.on("error", ({ message }) => this.fail(message));
    child.on("close", (status, signal) => {
      if (!worker.result) this.fail(`its process ended with ${signal ?? status}.\n${output}`);
    });
    return worker;
  }

  private receive(worker: Worker, message: FromWorker): void {
    if (message.type === "failed") return this.fail(message.message);
    if (message.type === "ready") worker.code = message.code;
    else if (message.type === "progress") worker.progress = message;
    else if (message.type === "done") worker.result = message;
    else {
      this.inbox.push(message);
      if (!message.violates) this.broadcast(message, worker);
    }
    this.onChange?.();
  }

  private fail(problem: string): void {
    const text = printableLines(problem.trim()).join("\n");
    this.failure ??= new CredibleError(`A worker failed: ${text}`);
    this.onChange?.();
  }
}
