import { isDeepStrictEqual } from "node:util";

import { z } from "zod";

import { CredibleError } from "../../errors";
import { readTextFile } from "../../project/text-file";
import { isRecord } from "../../registration/fields";
import { printable } from "../../report/text";
import { HASH } from "../node/shapes";
import { emptySummary, tally } from "../results";
import {
  type BacktestReport,
  DISCOVERY_METHODS,
  REPORT_FORMAT,
  REPORT_VERSION,
  RESULTS,
} from "../types";

const LARGEST_REPORT = 256 * 1024 * 1024;

const WHOLE = z.int().nonnegative();
const ADDRESS = z.string().regex(/^0x[0-9a-f]{40}$/i);

/** Stops at the first wrong item. `z.array` describes them all, which takes far more than the file. */
function listOf<Item>(shape: z.ZodType<Item>): z.ZodType<Item[]> {
  return z.array(z.unknown()).transform((items, context) => {
    const list: Item[] = [];
    for (const item of items) {
      const { data, error } = shape.safeParse(item);
      if (error) {
        context.addIssue({ code: "custom", path: [list.length, ...error.issues[0]!.path] });
        return z.NEVER;
      }
      list.push(data);
    }
    return list;
  });
}

const RUN = z.object({
  label: z.string(),
  fn: z.string(),
  adopter: ADDRESS,
  trigger: z.string(),
  callId: WHOLE.optional(),
  outcome: z.enum(["passed", "failed", "out-of-gas"]),
  logs: listOf(z.string()),
  gasUsed: WHOLE,
  gasLimit: WHOLE.min(1),
  reason: z.string().optional(),
  revertData: z.string().optional(),
});

const TRANSACTION = z.object({
  hash: HASH,
  blockNumber: WHOLE,
  index: WHOLE,
  result: z.enum(RESULTS),
  runs: listOf(RUN),
  outOfGas: z.boolean().optional(),
  reason: z.string().optional(),
  explanation: z.string().optional(),
});

const REPORT: z.ZodType<BacktestReport> = z.object({
  format: z.literal(REPORT_FORMAT),
  version: z.literal(REPORT_VERSION),
  chainId: WHOLE,
  fromBlock: WHOLE,
  toBlock: WHOLE,
  shard: z
    .object({ index: WHOLE.min(1), count: WHOLE.max(9999), fromBlock: WHOLE, toBlock: WHOLE })
    .refine(({ index, count, fromBlock, toBlock }) => index <= count && fromBlock <= toBlock)
    .optional(),
  assertions: listOf(
    z.object({ id: z.string(), label: z.string(), adopter: ADDRESS, gasLimit: WHOLE }),
  ),
  strict: z.boolean(),
  discovery: listOf(z.enum(DISCOVERY_METHODS)),
  complete: z.boolean(),
  stopReason: z.string().optional(),
  warnings: listOf(z.string()),
  summary: z.record(z.enum(["total", ...RESULTS]), WHOLE),
  transactions: listOf(TRANSACTION),
});

/** Reads what `--json` wrote, or throws an error that names the file and what is wrong with it. */
export function readReport(text: string, file: string): BacktestReport {
  function refuse(problem: string, remedy = "Run that backtest again with --json."): never {
    throw new CredibleError(`${printable(file)}: ${problem}. ${remedy}`);
  }

  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    refuse("this is not JSON, or it is cut short");
  }
  if (!isRecord(json) || json.format !== REPORT_FORMAT) {
    refuse("this is not a backtest report", "Give the files that --json wrote.");
  }
  if (json.version !== REPORT_VERSION) {
    refuse(
      `its version is not ${REPORT_VERSION}`,
      "Use one release of the plugin for all of them.",
    );
  }
  const { data: report, error } = REPORT.safeParse(json);
  if (error)
    refuse(`${printable(error.issues[0]!.path.join(".").slice(0, 100))} is missing or wrong`);

  const { transactions, summary, fromBlock, toBlock } = report;
  if (!isDeepStrictEqual(transactions.reduce(tally, emptySummary()), summary)) {
    refuse("its summary does not count its transactions");
  }
  if (transactions.some(({ blockNumber }) => blockNumber < fromBlock || blockNumber > toBlock)) {
    refuse("a transaction lies outside its blocks");
  }
  return report;
}

export async function readReportFile(file: string): Promise<BacktestReport> {
  return readReport(await readTextFile(file, { maxBytes: LARGEST_REPORT }), file);
}
