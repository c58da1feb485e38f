import { CredibleError, messageOf } from "../../errors";
import { printable } from "../../report/text";
import { readAddress, readInteger, readString } from "../input/values";
import type { JsonObject } from "../steps/batch";
import { stepsIn } from "../steps/read-steps";
import type { BatchFile, Format } from "./format";
import { readLabels, toSteps, writeLabels } from "./labels";
import { safeChecksum } from "./safe-checksum";
import { measureEntry, readEntry, writeEntry } from "./safe-entry";

export const FILE_KEYS = ["version", "chainId", "createdAt", "meta", "transactions"];

/** The key of `meta` under which we keep signatures for `batch decode`. */
const FUNCTIONS = "credibleFunctions";

/** What the builder calls a batch that nobody has named. */
export const DEFAULT_NAME = "Transactions Batch";

/** The JSON of the Safe app's Transaction Builder. */
export const safe: Format = {
  title: "Safe Transaction Builder file",
  markers: ["transactions"],
  read(source) {
    const { file, root } = source;
    const json = parseJson(source);
    const meta = root.require("meta");
    const entries = stepsIn(root.require("transactions"));
    const labels = readLabels(meta.get(FUNCTIONS));
    entries.forEach((entry, index) => measureEntry(entry, json.transactions[index]));

    const warnings = root
      .keys()
      .filter((key) => !FILE_KEYS.includes(key))
      .map((key) => `${root.require(key).origin}: the Transaction Builder ignores this key.`);

    const checksum = meta.keys().includes("checksum") ? meta.filled("checksum") : undefined;
    if (checksum && checksum.text().toLowerCase() !== safeChecksum(json)) {
      warnings.push(`${checksum.origin}: this does not match, so the file changed after export.`);
    }
    const calls = entries.map((entry, index) =>
      readEntry(entry, json.transactions[index] as JsonObject, warnings),
    );
    const [from, chainId] = [meta.filled("createdFromSafeAddress"), root.filled("chainId")];
    const [name, description] = [meta.filled("name"), meta.filled("description")];
    return {
      source: file,
      from: from && readAddress(from),
      chainId: chainId && readInteger(chainId),
      name: name && readString(name),
      description: description && readString(description),
      safeFile: json,
      steps: toSteps(calls, labels),
      warnings,
    };
  },
  writer: {
    options: [],
    keeps: ["name", "description", "safeFile"],
    async write(batch, { chainId }) {
      const file = {
        version: "1.0",
        createdAt: Date.now(),
        ...batch.safeFile,
        chainId: String(chainId),
        meta: {
          createdFromOwnerAddress: "",
          ...batch.safeFile?.meta,
          name: batch.name ?? DEFAULT_NAME,
          description: batch.description ?? "",
          createdFromSafeAddress: batch.from ?? "",
          [FUNCTIONS]: writeLabels(batch.steps),
        },
        transactions: batch.steps.map(writeEntry),
      };
      // The checksum is of what a reader will parse, which has no undefined and no infinity.
      const checksum = safeChecksum(JSON.parse(JSON.stringify(file)) as typeof file);
      return { ...file, meta: { ...file.meta, checksum } };
    },
  },
};

type SafeJson = { meta: JsonObject; transactions: JsonObject[] };

/** The builder takes strict JSON, which is less than our parser does. */
function parseJson({ file, text }: BatchFile): SafeJson {
  try {
    return JSON.parse(text) as SafeJson;
  } catch (error) {
    const position = Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? 0);
    const line = text.slice(0, position).split("\n").length;
    const reason = printable(messageOf(error));
    throw new CredibleError(
      `${file}:${line}: the Transaction Builder needs strict JSON: ${reason}`,
    );
  }
}
