import { ZeroHash } from "ethers";

import { CredibleError } from "../../errors";
import type { Batch } from "../steps/batch";
import type { Field } from "../input/field";
import { readHex, readInteger } from "../input/values";
import { callNode } from "../network/node-call";
import * as operations from "../abi/timelock";
import * as envelope from "./envelope";
import type { Destination, Format } from "./format";

/** The arguments of an OpenZeppelin TimelockController's `scheduleBatch` and `executeBatch`. */
export const timelock: Format = {
  title: "timelock operation",
  markers: ["payloads"],
  read({ file, root }) {
    const calls = envelope.readColumns(root, "payloads");
    const common = envelope.readEnvelope("timelock", root, calls);
    const [predecessor, salt] = [readWord(root, "predecessor"), readWord(root, "salt")];
    const delay = readInteger(root.require("delay"));
    const derived = derive({ calls, predecessor, salt }, delay);
    const own = ["targets", "values", "payloads", "predecessor", "salt", "delay"];
    root.allow([...envelope.ENVELOPE, ...own, ...Object.keys(derived)]);
    envelope.requireDerived(root, derived);
    const facts = {
      "Operation id": derived.operationId,
      Delay: `${delay} seconds`,
      ...(predecessor === ZeroHash ? {} : { Predecessor: predecessor }),
      ...(salt === ZeroHash ? {} : { Salt: salt }),
    };
    return { source: file, ...common, schedule: { predecessor, salt, delay }, facts, warnings: [] };
  },
  writer: {
    options: ["delay", "predecessor", "salt"],
    keeps: ["schedule"],
    async write(batch, destination, options) {
      const predecessor = readWord(options, "predecessor", batch.schedule?.predecessor);
      const salt = readWord(options, "salt", batch.schedule?.salt);
      const delay = await chooseDelay(batch, destination, options.get("delay"));
      const [targets, values, payloads] = envelope.toColumns(batch.steps);
      return {
        ...envelope.writeEnvelope("timelock", batch, destination),
        ...{ targets, values, payloads, predecessor, salt, delay: String(delay) },
        ...derive({ calls: batch.steps, predecessor, salt }, delay),
      };
    },
  },
};

function readWord(parent: Field, key: string, otherwise: string = ZeroHash): string {
  const field = parent.get(key);
  return field ? readHex(field, 32) : otherwise;
}

async function chooseDelay(batch: Batch, { rpc }: Destination, given?: Field): Promise<bigint> {
  const data = operations.TIMELOCK_ABI.encodeFunctionData("getMinDelay");
  const result = batch.from === undefined ? undefined : await callNode(rpc, batch.from, data);
  const least = result?.success && result.data.length === 66 ? BigInt(result.data) : undefined;
  const delay = given ? readInteger(given) : (batch.schedule?.delay ?? least);
  if (delay === undefined) {
    throw new CredibleError(
      `${batch.source}: "from" is no TimelockController on this network. Correct it, or give --delay.`,
    );
  }
  if (least === undefined || delay >= least) return delay;
  given?.fail(`the timelock needs at least ${least}.`);
  throw new CredibleError(
    `${batch.source}: the delay is ${delay}, but the timelock needs at least ${least}. Give --delay.`,
  );
}

type Derived = "operationId" | "scheduleCalldata" | "executeCalldata";

function derive(operation: operations.Operation, delay: bigint): Record<Derived, string> {
  return {
    operationId: operations.operationIdOf(operation),
    scheduleCalldata: operations.encodeSchedule(operation, delay),
    executeCalldata: operations.encodeExecute(operation),
  };
}
