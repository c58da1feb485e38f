import { readTextFile } from "../../project/text-file";
import type { Batch } from "../steps/batch";
import { parseDocument } from "../input/document";
import { type Field, WRAPPED_LIST } from "../input/field";
import { MAX_BYTES } from "../input/limits";
import { eip5792 } from "./eip5792";
import type { Format } from "./format";
import { governor } from "./governor";
import { multisend } from "./multisend";
import { safe } from "./safe";
import { steps } from "./steps";
import { timelock } from "./timelock";

/** A new format is one module and one row here. */
export const FORMATS = { steps, safe, multisend, governor, timelock, eip5792 };

export type ExportFormat = Exclude<keyof typeof FORMATS, "steps">;

export async function readBatchFile(file: string): Promise<{ format: Format; batch: Batch }> {
  return readBatch(await readTextFile(file, { maxBytes: MAX_BYTES }), file);
}

/** Tells the format by the content: a file's name says nothing about what a wallet will do. */
export function readBatch(text: string, file: string): { format: Format; batch: Batch } {
  const root: Field = parseDocument(text, file);
  // The parameters of a JSON-RPC request are a list of one object.
  const top = root.content.kind === "list" ? root.content.items[0] : root;
  if (top?.content.kind === "list") root.fail(WRAPPED_LIST);
  const [format, other] = Object.values(FORMATS).filter(({ markers }) =>
    markers.some((key) => top?.get(key)),
  );
  if (!format) {
    if (root.get("data")?.content.kind === "map") {
      root.fail("this is a whole Transaction Builder library. Download one batch from it.");
    }
    const keys = Object.values(FORMATS).map(({ markers }) => `"${markers[0]}"`);
    root.fail(`this is not a batch, which has one of the keys ${keys.join(", ")}.`);
  }
  if (other) root.fail(`this is both a ${format.title} and a ${other.title}. Keep one.`);
  if (top !== root && format !== eip5792) {
    root.fail(`this ${format.title} is wrapped in a list. Keep one, without the outer brackets.`);
  }
  const batch = format.read({ file, text, root });
  const warnings = [...(root.place.tally?.warnings ?? []), ...batch.warnings];
  return { format, batch: { ...batch, warnings } };
}
