import { ZeroHash } from "ethers";

import { childPath } from "../input/field";
import type { Batch } from "../steps/batch";
import type { Extra } from "./format";
import { DEFAULT_NAME, FILE_KEYS } from "./safe";
import { ENTRY_KEYS } from "./safe-entry";

/** The keys of `meta` that the batch itself holds, or that only describe the file. */
const READ_IN_META =
  /^(name|description|createdFromSafeAddress|checksum|txBuilderVersion|credible\w+)$/;

/** For each extra, the names of the fields in which a batch states something. */
const STATED: Record<Extra, (batch: Batch) => (string | false | undefined)[]> = {
  name: ({ name }) => [name && name !== DEFAULT_NAME && "name"],
  description: ({ description }) => [description && "description"],
  multiSend: ({ multiSend }) => [multiSend && `library ${multiSend}`],
  schedule: ({ schedule }) =>
    schedule
      ? [
          `delay of ${schedule.delay} seconds`,
          schedule.predecessor !== ZeroHash && `predecessor ${schedule.predecessor}`,
          schedule.salt !== ZeroHash && `salt ${schedule.salt}`,
        ]
      : [],
  walletRequest: ({ walletRequest, steps }) => [
    walletRequest?.id && "id",
    [walletRequest, ...steps].some((part) => part?.capabilities) && "capabilities",
  ],
  safeFile: ({ safeFile, steps }) => [
    ...Object.keys(safeFile ?? {}).map((key) => !FILE_KEYS.includes(key) && childPath("", key)),
    ...Object.entries(safeFile?.meta ?? {}).map(
      ([key, value]) => Boolean(value) && !READ_IN_META.test(key) && childPath("meta", key),
    ),
    ...steps.flatMap(({ safeEntry = {} }, index) =>
      Object.keys(safeEntry).map(
        (key) => !ENTRY_KEYS.includes(key) && childPath(`transactions[${index}]`, key),
      ),
    ),
  ],
};

/** The warning about what a batch states and a format has no place for, if there is any. */
export function droppedFields(batch: Batch, keeps: readonly Extra[]): string[] {
  const dropped = (Object.keys(STATED) as Extra[])
    .filter((extra) => !keeps.includes(extra))
    // A proposal without a description takes the name for one.
    .filter((extra) => extra !== "name" || batch.description || !keeps.includes("description"))
    .flatMap((extra) => STATED[extra](batch).filter(Boolean));
  if (dropped.length === 0) return [];
  return [`${batch.source}: the export's format has no place for its ${dropped.join(", ")}.`];
}
