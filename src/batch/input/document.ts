import { CredibleError } from "../../errors";
import type { Field } from "./field";
import { NotJson, parseJson } from "./json";
import { MAX_YAML_TEXT } from "./limits";
import { parseYaml } from "./yaml";

/** Parses JSON or else YAML, and keeps every scalar as it was typed. */
export function parseDocument(text: string, file: string): Field {
  try {
    return parseJson(text, file);
  } catch (error) {
    if (!(error instanceof NotJson)) throw error;
    refuseCodeFence(text, file);
    if (text.length <= MAX_YAML_TEXT) return parseYaml(text, file);
    throw new CredibleError(
      `${file}:${error.line}: this is not JSON, and YAML is limited to ` +
        `${MAX_YAML_TEXT / 2 ** 20} MiB. Correct the JSON, or split the batch.`,
    );
  }
}

/** Only a fence at the margin counts: an indented one can be part of a proposal's description. */
function refuseCodeFence(text: string, file: string): void {
  const start = text.search(/^(```|~~~)/m);
  if (start === -1) return;
  const line = text.slice(0, start).split("\n").length;
  throw new CredibleError(
    `${file}:${line}: this is a Markdown code fence. Keep only what stands between the fences.`,
  );
}
