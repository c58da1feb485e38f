import { ask } from "../../chain/rpc";
import { CredibleError } from "../../errors";
import { callOnlyLibrariesOf, requireLibrary, SAFE_VERSIONS } from "../abi/multi-send";
import { SAFE_ABI, type SafeCall } from "../abi/safe";
import * as transactions from "../abi/safe-transaction";
import type { Field } from "../input/field";
import { quote } from "../input/quote";
import { authenticBlock, chainOf, type Network } from "../network/network";
import { callNode } from "../network/node-call";
import { deploymentsOf, verifyDeployment } from "../network/verify-deployment";
import type { SentBatch } from "../steps/batch";

/** The Safe transaction that runs a batch, and what a hardware wallet shows for it. */
export interface SafeTransaction extends transactions.SafeHashes {
  readonly version: string;
  readonly chainId: bigint;
  readonly nonce: bigint;
  readonly call: SafeCall;
  readonly warnings: readonly string[];
}

/** Reads such as 1.4.1, or 1.3.0+L2 as the Safe app shows it. */
export function readSafeVersion(field: Field): string {
  const text = field.text().trim();
  const version = text.replace(/^v|\+L2$/gi, "");
  return SAFE_VERSIONS.includes(version) ? version : field.fail(unknownVersion(text));
}

/** Needs no network, and so takes the Safe's version, its nonce and the chain on trust. */
export function hashOffline(batch: SentBatch, version: string, nonce?: bigint): SafeTransaction {
  const { source, chainId, multiSend } = batch;
  if (nonce === undefined) {
    throw new CredibleError("With --safe-version no network is asked for the nonce. Add --nonce.");
  }
  if (chainId === undefined) {
    throw new CredibleError(
      `${source} does not name its chain, which the hash covers. Add --chain-id.`,
    );
  }
  const direct = transactions.isSentDirectly(batch.steps, multiSend);
  const library = direct ? undefined : (multiSend ?? callOnlyLibrariesOf(version)[0]);
  return transactionOf(batch, { version, chainId, nonce }, library);
}

/** Reads the version and the nonce from the Safe, and has the Safe confirm the hash. */
export async function hashOnNetwork(
  batch: SentBatch,
  network: Network,
  givenNonce?: bigint,
): Promise<SafeTransaction> {
  const { provider, networkName } = network.connection;
  const chainId = chainOf(batch, network);
  const read = async <Value>(name: string, args: unknown[] = []): Promise<Value> => {
    const { success, data } = await callNode(
      provider,
      batch.from,
      SAFE_ABI.encodeFunctionData(name, args),
    );
    try {
      return SAFE_ABI.decodeFunctionResult(name, success ? data : "0x")[0] as Value;
    } catch {
      throw new CredibleError(
        `${batch.from} is not a Safe on the network "${networkName}". Choose its chain with ` +
          "--network, or give --safe-version and --nonce to do without one.",
      );
    }
  };
  const [version, current] = [await read<string>("VERSION"), await read<bigint>("nonce")];
  if (!SAFE_VERSIONS.includes(version)) {
    throw new CredibleError(`${batch.from}: ${unknownVersion(version)}`);
  }

  const codeAt = (address: string): Promise<string> =>
    ask<string>(provider, "eth_getCode", address, authenticBlock(network, chainId));
  for (const [address, steps] of deploymentsOf(batch.steps)) {
    const deployment = { address, code: await codeAt(address), place: `chain ${chainId}` };
    await verifyDeployment({ ...deployment, call: (d) => callNode(provider, address, d) }, steps);
  }
  const direct = transactions.isSentDirectly(batch.steps, batch.multiSend);
  const library = direct
    ? undefined
    : await requireLibrary(chainId, codeAt, batch.multiSend, version);
  const nonce = givenNonce ?? current;
  const transaction = transactionOf(batch, { version, chainId, nonce }, library);

  // A fork may run under another chain id than the one that the batch is for.
  const { call, warnings } = transaction;
  const { safeTxHash } = transactions.hashesOf(call, batch.from, network.chainId, nonce);
  const own = await read<string>("getTransactionHash", [...transactions.argumentsOf(call), nonce]);
  if (own !== safeTxHash) {
    throw new CredibleError(
      `${batch.from} hashes this transaction to ${own}, and a Safe ${version} to ${safeTxHash}. ` +
        "Check the Safe's code and the node before you sign.",
    );
  }

  const cautions = [
    nonce < current && `The Safe is at nonce ${current}, so nonce ${nonce} can no longer run.`,
    givenNonce === undefined &&
      `${nonce} is the Safe's next nonce. If other transactions are queued, give --nonce.`,
    network.development &&
      network.fork?.chainId !== chainId &&
      `The hashes are for chain ${chainId}, as the development network "${networkName}" has it.`,
  ];
  return { ...transaction, warnings: [...warnings, ...cautions.filter((text) => text !== false)] };
}

function transactionOf(
  batch: SentBatch,
  terms: Pick<SafeTransaction, "version" | "chainId" | "nonce">,
  library: string | undefined,
): SafeTransaction {
  const call = transactions.safeCallOf(batch.steps, library);
  const hashes = transactions.hashesOf(call, batch.from, terms.chainId, terms.nonce);
  const others = callOnlyLibrariesOf(terms.version).filter((address) => address !== library);
  const guessed = library !== undefined && batch.multiSend === undefined && others.length > 0;
  const warning =
    `A Safe ${terms.version} may also use the MultiSendCallOnly at ${others.join(" or ")}. ` +
    `If the Safe app shows another "to" than ${library}, give it with --multi-send.`;
  return { ...terms, ...hashes, call, warnings: guessed ? [warning] : [] };
}

function unknownVersion(version: string): string {
  return `hashes are computed for Safe ${SAFE_VERSIONS.join(", ")} only, not ${quote(version)}.`;
}
