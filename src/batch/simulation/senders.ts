// How each kind of sender runs a batch: through its own code wherever we know how to.
import { concat, dataSlice, id, ZeroHash, zeroPadValue } from "ethers";

import { CredibleError } from "../../errors";
import { CALL_ONLY_LIBRARIES, encodeMultiSend, findCallOnlyLibrary } from "../abi/multi-send";
import { SAFE_ABI } from "../abi/safe";
import { argumentsOf, isSentDirectly, safeCallOf } from "../abi/safe-transaction";
import { encodeExecute, TIMELOCK_ABI } from "../abi/timelock";
import compiled from "../contracts/compiled.json";
import type { SentBatch } from "../steps/batch";
import { announceCalls, timelockOf } from "./governor";
import type { Sandbox } from "./sandbox";
import { DONE, type TimelockOperation, timestampGetter } from "./timelock";

/** A transaction to the batch's `from` that runs the batch. */
export interface Plan {
  readonly sender: "Safe" | "timelock" | "account";
  readonly origin: string;
  readonly data: string;
  /** The input of the frame whose calls are the steps. */
  readonly runnerInput: string;
  /** Whether that frame is a Safe's own, which also calls the Safe's guard. */
  readonly direct?: boolean;
  readonly notes: readonly string[];
}

const ORIGIN = dataSlice(id("hardhat-credible.origin"), 12);
/** As in StandIn.sol. */
const DISPLACED = dataSlice(id("hardhat-credible.displaced"), 12);

/** Alters the sandbox so that `from` runs the batch without signatures, votes or delay. */
export async function planFor(
  batch: SentBatch,
  sandbox: Sandbox,
  operation?: TimelockOperation,
): Promise<Plan> {
  return (
    (await asSafe(batch, sandbox)) ??
    (operation && (await asTimelock(batch, operation, sandbox))) ??
    (await asAnyAccount(batch, sandbox))
  );
}

async function asSafe(batch: SentBatch, sandbox: Sandbox): Promise<Plan | undefined> {
  const safe = { to: batch.from, abi: SAFE_ABI };
  const [threshold] = (await sandbox.read<[bigint]>({ ...safe, name: "getThreshold" })) ?? [];
  const [owners] = (await sandbox.read<[string[]]>({ ...safe, name: "getOwners" })) ?? [];
  const [nonce] = (await sandbox.read<[bigint]>({ ...safe, name: "nonce" })) ?? [];
  if (!threshold || !owners?.length || nonce === undefined) return undefined;

  const direct = isSentDirectly(batch.steps, batch.multiSend);
  const { library, notes = [] } = direct ? {} : await provideLibrary(batch, sandbox);
  const call = safeCallOf(batch.steps, library);
  const hashing = { ...safe, name: "getTransactionHash", args: [...argumentsOf(call), nonce] };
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
  const data = SAFE_ABI.encodeFunctionData("execTransaction", [...argumentsOf(call), approvals]);
  const runnerInput = direct ? data : call.data;
  return { sender: "Safe", origin: signers[0] as string, data, runnerInput, direct, notes };
}

async function provideLibrary(
  { from, multiSend }: SentBatch,
  sandbox: Sandbox,
): Promise<{ library: string; notes?: string[] }> {
  const [version] =
    (await sandbox.read<[string]>({ to: from, abi: SAFE_ABI, name: "VERSION" })) ?? [];
  const found = multiSend ?? (await findCallOnlyLibrary((to) => sandbox.code(to), version));
  if (found !== undefined) return { library: found };
  const library = CALL_ONLY_LIBRARIES[0] as string;
  await sandbox.setCode(library, compiled.StandIn.deployedBytecode);
  const note = "This network has no MultiSendCallOnly, so the simulation supplied an equivalent.";
  return { library, notes: [note] };
}

/** The steps run even if the timelock would refuse the operation, so that both are reported. */
async function asTimelock(
  { from, steps }: SentBatch,
  operation: TimelockOperation,
  sandbox: Sandbox,
): Promise<Plan | undefined> {
  const args = [id("EXECUTOR_ROLE"), ORIGIN];
  const { predecessor, notes } = operation;
  const forced =
    (await sandbox.force({ to: from, abi: TIMELOCK_ABI, name: "hasRole", args }, 1n)) &&
    // Any other time in the past makes an operation ready.
    (await sandbox.force(timestampGetter(from, operation.id), DONE + 1n)) &&
    (predecessor === ZeroHash || (await sandbox.force(timestampGetter(from, predecessor), DONE)));
  if (!forced) return undefined;
  await announceCalls(from, steps, sandbox);

  const data = encodeExecute(operation);
  return { sender: "timelock", origin: ORIGIN, data, runnerInput: data, notes };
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
