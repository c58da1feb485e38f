// Reads credible.toml, the file from which pcl makes a release.
import path from "node:path";

import { isAddress } from "ethers";
import { z } from "zod";

import type { Address } from "../../chain/hex";
import { CredibleError } from "../../errors";
import { readTextFile } from "../../project/text-file";
import { lineOf, parseToml, type TomlPath } from "../../project/toml";
import { printable } from "../../report/text";

export const DEFAULT_MANIFEST = "assertions/credible.toml";

const LARGEST_FILE = 1024 * 1024;

const missingOr = (expected: string): { error(issue: { input?: unknown }): string } => ({
  error: ({ input }) =>
    input === undefined ? `is missing. Give ${expected}` : `must be ${expected}`,
});

const text = z.string(missingOr("a text in quotes")).min(1, "must not be empty");

const ASSERTION = z.strictObject(
  { file: text, args: z.unknown().optional() },
  missingOr('a table such as { file = "assertions/src/Solvent.a.sol" }'),
);

const CONTRACT = z.strictObject(
  {
    address: z
      .string(missingOr("an address in quotes"))
      .regex(/^0x[0-9a-f]{40}$/i, { error: "must be 0x and 40 hex digits", abort: true })
      .refine(isAddress, "fails its checksum. Look for a typo, or write it in lower case"),
    name: text,
    assertions: z.array(ASSERTION, missingOr("a list, with [[ ]] around each header")),
  },
  missingOr("a table"),
);

const MANIFEST = z.strictObject({
  environment: z.enum(
    ["production", "staging", "alerting"],
    missingOr('"production", "alerting" or "staging"'),
  ),
  project_id: z.guid("must be a UUID").optional(),
  project_name: text.optional(),
  contracts: z.record(
    z.string(),
    CONTRACT,
    missingOr("a table for each contract, such as [contracts.vault]"),
  ),
});

/** One assertion on one contract. */
export interface ManifestEntry {
  readonly adopter: Address;
  readonly adopterName: string;
  /** As written: a path, or `path:Contract`. */
  readonly file: string;
  readonly args: readonly unknown[];
  /** The file, line and key of the entry or of one of its keys, to begin an error with. */
  place(key?: "file" | "args"): string;
}

export interface Manifest {
  readonly environment: z.infer<typeof MANIFEST>["environment"];
  readonly entries: readonly ManifestEntry[];
}

function keyText(keys: TomlPath): string {
  const parts = keys.map((key) => (typeof key === "number" ? `[${key}]` : `.${printable(key)}`));
  return parts.join("").slice(1);
}

/** @param file From the project's root, as errors name it. */
export async function readManifest(file: string, root: string): Promise<Manifest> {
  const source = await readTextFile(path.resolve(root, file), { maxBytes: LARGEST_FILE });
  const place = (keys: TomlPath): string => `${file}:${lineOf(source, keys)}: ${keyText(keys)}`;

  const parsed = MANIFEST.safeParse(parseToml(source, file));
  if (!parsed.success) {
    // A misspelt key also leaves one missing, and is the better thing to point at.
    const { issues } = parsed.error;
    const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0]!;
    const keys = issue.path as TomlPath;
    if (issue.code !== "unrecognized_keys")
      throw new CredibleError(`${place(keys)} ${issue.message}.`);
    const { shape } = keys.length === 0 ? MANIFEST : keys.length === 2 ? CONTRACT : ASSERTION;
    throw new CredibleError(
      `${place([...keys, issue.keys[0]!])} is no key of this table. Its keys are ${Object.keys(shape).join(", ")}.`,
    );
  }

  const { environment, contracts } = parsed.data;
  const owners = new Map<Address, string>();
  const entries = Object.entries(contracts).flatMap(([key, { address, name, assertions }]) => {
    const adopter = address.toLowerCase();
    const owner = owners.get(adopter);
    if (owner !== undefined) {
      throw new CredibleError(
        `${place(["contracts", key, "address"])} is that of ${keyText(["contracts", owner])} too. List a contract once.`,
      );
    }
    owners.set(adopter, key);
    return assertions.map(({ file, args = [] }, at): ManifestEntry => ({
      ...{ adopter, adopterName: name, file },
      args: Array.isArray(args) ? args : [args],
      place: (last) => place(["contracts", key, "assertions", at, ...(last ? [last] : [])]),
    }));
  });
  return { environment, entries };
}
