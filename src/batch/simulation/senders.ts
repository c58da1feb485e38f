// How each kind of sender runs a batch: through its own code wherever we know how to.
import { concat, dataSlice, id, ZeroAddress, ZeroHash, zeroPadValue } from "ethers";

import { CredibleError } from "../../errors";
import type { Batch } from "../steps/batch";
import compiled from "../contracts/compiled.json";
import { CALL_ONLY_LIBRARIES, encodeMultiSend, findCallOnlyLibrary } from "../abi/multi-send";
import { SAFE_ABI } from "../abi/safe";
import { encodeExecute, operationIdOf, TIMELOCK_ABI } from "../abi/timelock";
import { announceCalls, timelockOf } from "./governor";
import type { Sandbox } from "./sandbox";

/** A transaction to the batch's `from` that runs the batch. */
export interface Plan {
  readonly sender: "Safe" | "timelock" | "account";
  readonly origin: string;
  readonly data: string;
  /** The input of the frame whose calls are the steps. */
  readonly runnerInput: string;
  readonly notes: readonly string[];
}

export type SentBatch = Batch & { readonly from: string };

const ORIGIN = dataSlice(id("hardhat-credible.origin"), 12);
/** As in StandIn.sol. */
const DISPLACED = dataSlice(id("hardhat-credible.displaced"), 12);

/** Alters the sandbox so that `from` runs the batch without signatures, votes or delay. */
export async function planFor(batch: SentBatch, sandbox: Sandbox): Promise<Plan> {
  return (
    (await asSafe(batch, sandbox)) ??
    (await asTimelock(batch, sandbox)) ??
    (await asAnyAccount(batch, sandbox))
  );
}

async function asSafe(batch: SentBatch, sandbox: Sandbox): Promise<Plan | undefined> {
  const safe = { to: batch.from, abi: SAFE_ABI };
  const [threshold] = (await sandbox.read<[bigint]>({ ...safe, name: "getThreshold" })) ?? [];
  const [owners] = (await sandbox.read<[string[]]>({ ...safe, name: "getOwners" })) ?? [];
  const [nonce] = (await sandbox.read<[bigint]>({ ...safe, name: "nonce" })) ?? [];
  if (!threshold || !owners?.length || nonce === undefined) return undefined;

  const found = batch.multiSend ?? (await findCallOnlyLibrary((address) => sandbox.code(address)));
  const library = found ?? CALL_ONLY_LIBRARIES[0];
  const runnerInput = encodeMultiSend(batch.steps);
  const transaction = [library, 0, runnerInput, 1, 0, 0, 0, ZeroAddress, ZeroAddress];
  const hashing = { ...safe, name: "getTransactionHash", args: [...transaction, nonce] };
  const [hash] = (await sandbox.read<[string]>(hashing)) ?? [];
  if (hash === undefined) return undefined;

  // A Safe wants its signers in ascending order.
  const signers = owners
    .map((owner) => owner.toLowerCase())
    .sort()
    .slice(0, Number(threshold));
  for (const signer of signers) {
    const approval = { ...safe, name: "approvedHashes", args: [signer, hash] };
    if (!(await sandbox.force(approval, 1n))) return undefined;
  }
  const approvals = concat(
    signers.flatMap((signer) => [zeroPadValue(signer, 32), ZeroHash, "0x01"]),
  );
  const data = SAFE_ABI.encodeFunctionData("execTransaction", [...transaction, approvals]);

  const notes = [];
  if (found === undefined) {
    await sandbox.setCode(library, compiled.StandIn.deployedBytecode);
    notes.push("This network has no MultiSendCallOnly, so the simulation supplied an equivalent.");
  }
  return { sender: "Safe", origin: signers[0] as string, data, runnerInput, notes };
}

async function asTimelock(batch: SentBatch, sandbox: Sandbox): Promise<Plan | undefined> {
  const timelock = { to: batch.from, abi: TIMELOCK_ABI };
  const [delay] = (await sandbox.read<[bigint]>({ ...timelock, name: "getMinDelay" })) ?? [];
  if (delay === undefined) return undefined;

  const operation = { calls: batch.steps, predecessor: ZeroHash, salt: id("simulation") };
  const role = { ...timelock, name: "hasRole", args: [id("EXECUTOR_ROLE"), ORIGIN] };
  const due = { ...timelock, name: "getTimestamp", args: [operationIdOf(operation)] };
  // A timestamp of 1 marks an operation as done; any other in the past makes it ready.
  if (!(await sandbox.force(role, 1n)) || !(await sandbox.force(due, 2n))) return undefined;
  await announceCalls(batch.from, batch.steps, sandbox);

  const data = encodeExecute(operation);
  const notes = [
    `The timelock waits at least ${delay} seconds. Use --at for the time of execution.`,
  ];
  return { sender: "timelock", origin: ORIGIN, data, runnerInput: data, notes: delay ? notes : [] };
}

async function asAnyAccount(batch: SentBatch, sandbox: Sandbox): Promise<Plan> {
  const { source, from, steps } = batch;
  const timelock = await timelockOf(from, sandbox);
  if (timelock) {
    throw new CredibleError(
      `${source}: ${from} is a Governor whose timelock makes its calls. Set "from" to ${timelock}.`,
    );
  }
  const ownCode = steps.find(
    ({ check }) => check?.subject.startsWith("Code") && check.target === from,
  );
  if (ownCode) {
    throw new CredibleError(
      `${ownCode.origin}: ${from} is neither a Safe nor a timelock, so the simulation replaces ` +
        'its code and cannot check it. Correct "from", or simulate without this step.',
    );
  }

  await announceCalls(from, steps, sandbox);
  const code = await sandbox.code(from);
  await sandbox.setCode(DISPLACED, code);
  await sandbox.setCode(from, compiled.StandIn.deployedBytecode);
  const data = encodeMultiSend(steps);
  const kind = code === "0x" ? "has no code" : "is neither a Safe nor a TimelockController";
  const note = `${from} ${kind} here, so the simulation supplied code that makes the calls from it.`;
  return { sender: "account", origin: ORIGIN, data, runnerInput: data, notes: [note] };
}
