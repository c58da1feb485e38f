import type { TaskContext } from "./context";

export interface TaskParameter {
  /** In camel case; on the command line `fromBlock` is `--from-block`. */
  readonly name: string;
  readonly description: string;
}

export interface TaskPositional extends TaskParameter {
  readonly arity: "required" | "optional" | "variadic";
}

/** Options are the text as typed, flags are booleans and a variadic positional is a list. */
export type TaskArguments = Readonly<Record<string, string | string[] | boolean | undefined>>;

/** Resolves to the exit status. A thrown `CredibleError` is printed as its message. */
export type TaskAction = (args: TaskArguments, context: TaskContext) => Promise<number>;

/**
 * A command in terms that every host can register. Definitions load with the plugin, so they
 * import nothing but types.
 */
export interface TaskDefinition {
  readonly name: readonly [task: string] | readonly [scope: string, task: string];
  readonly description: string;
  readonly positionals?: readonly TaskPositional[];
  readonly options?: readonly TaskParameter[];
  readonly flags?: readonly TaskParameter[];
  readonly load: () => Promise<{ default: TaskAction }>;
}
