import { types } from "node:util";

import type { BlockEnv } from "../../chain/block";
import { type Address, toHex } from "../../chain/hex";
import type { Assertion, Binding, RunRequest, RunResult } from "../../engine/registration";
import { errorString } from "../../engine/revert-reason";
import type { Trace } from "../../engine/trace/trace";
import type { Trigger } from "../../engine/triggers/trigger";
import type { CheckOptions } from "../../project/options";
import type { Catalog } from "../../report/catalog";
import { show } from "../fields";
import { insideCheck } from "../running-check";
import { contextOf } from "./context";
import { extend, type History } from "./history";
import { Supervisor } from "./supervisor";

export interface CheckSettings {
  readonly check: CheckOptions["check"];
  readonly timeout: number;
  readonly catalog: Catalog;
}

/** The frames of the stack let a report point at the line that threw. */
type Failure = Pick<RunResult, "outcome" | "reason" | "revertData"> & { readonly frames?: string };

function failure(thrown: unknown): Failure {
  // Chai's errors are not native, and those from another realm are no instances of Error.
  const error = thrown instanceof Error || types.isNativeError(thrown) ? thrown : undefined;
  const text = error
    ? error.message || error.name
    : typeof thrown === "string"
      ? thrown
      : show(thrown);
  // Half of a surrogate pair cannot be encoded; the round trip replaces it.
  const reason = Buffer.from(text).toString();
  // The message may hold text from the chain that looks like frames.
  const frames = error?.message
    ? error.stack?.split(error.message).slice(1).join(error.message)
    : error?.stack;
  return { outcome: "failed", reason, revertData: toHex(errorString(reason)), frames };
}

/** A returned value that cannot mean success fails, and one that may not is warned of. */
function failureIn(returned: unknown, warnings: string[]): Failure | undefined {
  if (returned === false) return failure("The check returned false");
  if (returned instanceof Error) return failure(returned);
  if (types.isGeneratorObject(returned)) {
    return failure("The check is a generator, so its body never ran. Remove the * from it.");
  }
  const isDoubtful = Array.isArray(returned)
    ? returned.includes(false)
    : typeof returned === "function" || (!returned && returned !== undefined);
  if (isDoubtful) {
    warnings.push(`returned ${show(returned)}, which passes. To fail, throw or return false.`);
  }
  return undefined;
}

/** An assertion that is a JavaScript function. It uses no gas. */
export class CheckAssertion implements Assertion {
  readonly bindings: readonly Binding[];

  constructor(
    readonly name: string,
    triggers: readonly Trigger[],
    private readonly settings: CheckSettings,
  ) {
    this.bindings = triggers.map((trigger) => ({ fn: "check", trigger }));
  }

  functionName(fn: string): string {
    return fn;
  }

  async run(request: RunRequest): Promise<RunResult> {
    const { check, timeout, catalog } = this.settings;
    const supervisor = new Supervisor(timeout);
    const logs: string[] = [];
    const context = await contextOf({ ...request, catalog, supervisor }, logs);
    const warnings: string[] = [];
    const running = { label: this.name, allowance: supervisor.allowance };
    const failed = await insideCheck(running, () => supervisor.run(() => check(context))).then(
      (returned) => failureIn(returned, warnings),
      failure,
    );
    if (supervisor.fault) throw supervisor.fault.error;
    return { outcome: "passed", ...failed, gasUsed: 0n, logs: [...logs], warnings };
  }

  remember(notes: unknown, trace: Trace, adopter: Address, block: BlockEnv): unknown {
    return extend(notes as History | undefined, trace, adopter, block);
  }
}
