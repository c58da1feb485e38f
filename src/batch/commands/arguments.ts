import { CredibleError } from "../../errors";
import { hasAssertions } from "../../project/config";
import type { TaskContext } from "../../project/context";
import type { TaskArguments } from "../../project/task";
import type { Batch } from "../steps/batch";
import { readBatchFile } from "../formats";
import type { Format } from "../formats/format";
import { Field } from "../input/field";
import { readAddress } from "../input/values";

/** An option as a field, so that it is read by the same rules as a file. */
export function option<Value>(
  args: TaskArguments,
  name: string,
  read: (field: Field) => Value,
): Value | undefined {
  const source = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  return args[name] === undefined ? undefined : read(Field.of(args[name], { source, path: "" }));
}

export function optionField(args: TaskArguments, name: string): Field | undefined {
  return option(args, name, (field) => field);
}

export function requiredOption(args: TaskArguments, name: string, example: string): string {
  const value = args[name];
  if (typeof value === "string" && value !== "") return value;
  throw new CredibleError(`--${name} is missing. Add it, as in --${name} ${example}.`);
}

/** The batch that the positional argument names, with `--from` in place of its own sender. */
export async function batchOf(args: TaskArguments): Promise<{ format: Format; batch: Batch }> {
  const { format, batch } = await readBatchFile(String(args.file));
  return { format, batch: { ...batch, from: option(args, "from", readAddress) ?? batch.from } };
}

/** The config's assertions are to judge as their source stands now. */
export async function compileAssertions({ config, project }: TaskContext): Promise<void> {
  if (hasAssertions(config)) await project.compile();
}
