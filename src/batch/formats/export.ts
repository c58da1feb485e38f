import { ask } from "../../chain/rpc";
import { CredibleError } from "../../errors";
import type { Batch } from "../steps/batch";
import { cautionsAbout } from "../steps/cautions";
import { readResult } from "../steps/read-result";
import { ASSERTIONS_CODE, deploymentsOf, verifyDeployment } from "../network/verify-deployment";
import { FORMATS } from ".";
import { droppedFields } from "./dropped-fields";
import type { Destination, Format } from "./format";
import { Field } from "../input/field";
import { readAddress } from "../input/values";
import { authenticBlock, chainOf, type Network } from "../network/network";
import { callNode } from "../network/node-call";
import { quote } from "../input/quote";

export interface ExportOptions {
  /** For `multisend`: the address of MultiSendCallOnly, where it is not one of Safe's own. */
  readonly multiSend?: string;
  /** For `governor`. The default is the batch's description, or else its name. */
  readonly description?: string;
  /** For `timelock`, in seconds. The default is the file's own, or else the least that the timelock allows. */
  readonly delay?: bigint | number | string;
  /** For `timelock`. The default is the file's own, or else zero. */
  readonly predecessor?: string;
  /** For `timelock`. The default is the file's own, or else zero. */
  readonly salt?: string;
}

export interface BatchExport {
  /** The content of the file. */
  readonly text: string;
  readonly chainId: bigint;
  readonly warnings: readonly string[];
}

type Writer = NonNullable<Format["writer"]>;

const WRITERS = new Map(
  Object.entries(FORMATS).flatMap(([name, { writer }]) => (writer ? [[name, writer]] : [])),
);

export function writerOf(format: string): Writer {
  const writer = WRITERS.get(format.toLowerCase());
  if (writer) return writer;
  const names = [...WRITERS.keys()].join(", ");
  throw new CredibleError(`There is no format ${quote(format)}. Choose from: ${names}.`);
}

/** Writes a batch out, once it is certain that the destination chain would run its checks. */
export async function exportBatch(
  batch: Batch,
  network: Network,
  writer: Writer,
  options: ExportOptions = {},
): Promise<BatchExport> {
  const given = Field.of(options, { source: "export options", path: "" });
  for (const key of given.keys().filter((key) => !writer.options.includes(key))) {
    given.require(key).fail("this does not apply to the chosen format. Remove it.");
  }
  const chainId = chainOf(batch, network);
  const rpc = network.connection.provider;
  const block = authenticBlock(network, chainId);
  const destination: Destination = {
    chainId,
    rpc,
    codeAt: (address) => ask<string>(rpc, "eth_getCode", address, block),
  };

  const warnings = [...batch.warnings, ...cautionsAbout({ ...batch, chainId })];
  warnings.push(...droppedFields(batch, writer.keeps));
  if (network.development && block === "latest") {
    warnings.push(
      `This file is for chain ${chainId} as the development network ` +
        `"${network.connection.networkName}" has it. For a real chain, export with its --network.`,
    );
  }
  const place = block === "latest" ? `chain ${chainId}` : `chain ${chainId} before the fork`;
  for (const [address, steps] of deploymentsOf(batch.steps)) {
    const code = await destination.codeAt(address);
    await verifyDeployment({ address, code, place, call: (d) => callNode(rpc, address, d) }, steps);
    warnings.push(...(await auditReads(batch, address, code !== ASSERTIONS_CODE, destination)));
  }

  const library = given.get("multiSend");
  const multiSend = library ? readAddress(library) : batch.multiSend;
  const file = await writer.write({ ...batch, multiSend }, destination, given);
  return { text: `${JSON.stringify(file, null, 2)}\n`, chainId, warnings };
}

/**
 * No contract knows the type of a result, and a lax one such as v1.0 can pass on none at all, so each
 * read is tried now. After a call of the batch the result may rightly differ from today's, and there
 * a fault is only a warning.
 */
async function auditReads(
  batch: Batch,
  address: string,
  lax: boolean,
  { rpc }: Destination,
): Promise<string[]> {
  const warnings: string[] = [];
  let afterCall = false;
  for (const step of batch.steps) {
    const { check } = step;
    afterCall ||= !check;
    if (step.to !== address || check?.target === undefined || check.data === undefined) continue;
    if (!lax && !step.output) continue;
    const result = await callNode(rpc, check.target, check.data);
    // On these the check itself reverts.
    if (!result.success || (!lax && result.data === "0x")) continue;
    const reading = readResult(step, check, result.data);
    if ("actual" in reading) continue;
    const risk = lax ? "On v1.0 such a check can pass on nothing" : "It can pass on a wrong value";
    const finding = `${step.origin}: ${reading.fault}. ${risk}.`;
    if (!afterCall) throw new CredibleError(`${finding} Correct the address or the signature.`);
    warnings.push(`${finding} Run "batch simulate" to see whether earlier steps change that.`);
  }
  return warnings;
}
