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
    if (text.length <= MAX_YAML_TEXT) return parseYaml(text, file);
    throw new CredibleError(
      `${file}:${error.line}: this is not JSON, and YAML is limited to ` +
        `${MAX_YAML_TEXT / 2 ** 20} MiB. Correct the JSON, or split the batch.`,
    );
  }
}
