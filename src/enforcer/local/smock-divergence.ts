// Plugins such as smock answer calls inside Hardhat's EVM, where no provider can see them. Our own
// execution runs the code that the chain holds instead, so the receipt may differ from it.
import { type Address, type Hex, toQuantity, toWord } from "../../chain/hex";
import type { RpcReceipt } from "../../chain/receipt";
import { ask, type Rpc } from "../../chain/rpc";
import type { Judgement } from "../../engine/judge";
import type { Included } from "../network";
import type { Judged } from "../transaction-judge";
import type { Difference } from "./compare-receipts";

export function mockingRemedy(plugin: string): string {
  return (
    `${plugin} is loaded, and assertions cannot see the answers that it gives in a contract's place. ` +
    "In a send that reaches an adopter, use a real contract or setVariable in place of a fake or returns()."
  );
}

export function mockingCaveats(plugin: string | undefined, { verdict }: Judged): string[] {
  if (plugin === undefined || verdict.runs.length === 0) return [];
  return [
    `${plugin} is loaded. Assertions read the code and storage that the chain holds, and not what ` +
      "its fakes and mocks are told to return.",
  ];
}

/** The adopter's nonce, balance, code and storage root; nothing if Hardhat cannot tell. */
async function fingerprint(rpc: Rpc, adopter: Address, block: bigint): Promise<string | undefined> {
  const proof = await ask<Record<string, Hex>>(rpc, "eth_getProof", adopter, [], toQuantity(block))
    // Hardhat has no proofs on a fork, nor in its earlier versions.
    .catch(() => undefined);
  return proof && [proof.nonce, proof.balance, proof.codeHash, proof.storageHash].join();
}

/** Whether neither our execution nor the chain shows that the transaction reached an adopter. */
async function leftAdoptersAlone(
  { runs, trace, executed }: Judgement,
  receipt: RpcReceipt,
  rpc: Rpc,
): Promise<boolean> {
  if (runs.length > 0) return false;
  const called = new Set([...trace.calls, ...trace.failedCalls].map(({ frame }) => frame.target));
  const logged = new Set(
    receipt.logs.flatMap(({ address, topics }) => [toWord(BigInt(address)), ...topics]),
  );
  const block = BigInt(receipt.blockNumber);
  for (const adopter of executed.adopters) {
    if (called.has(adopter) || logged.has(toWord(BigInt(adopter)))) return false;
    const before = await fingerprint(rpc, adopter, block - 1n);
    if (before === undefined || before !== (await fingerprint(rpc, adopter, block))) return false;
  }
  return true;
}

/**
 * Lets a block stand whose transactions ran otherwise than they were judged, if each of those failed
 * or left every adopter alone. Their verdicts are then corrected.
 */
export async function acceptMocked(
  plugin: string,
  differences: readonly Difference[],
  included: readonly Included[],
  rpc: Rpc,
): Promise<boolean> {
  // The transactions after one that ran otherwise were judged on a state that never was.
  if (included.length > 1 && included.some(({ judged }) => judged.verdict.runs.length > 0))
    return false;
  const mocked = differences.flatMap(({ ranOtherwise }) => ranOtherwise ?? []);
  if (mocked.length < differences.length) return false;
  for (const { judged, receipt } of mocked) {
    const succeeded = BigInt(receipt.status) === 1n;
    if (succeeded && !(await leftAdoptersAlone(judged.judgement, receipt, rpc))) return false;
  }
  for (const { judged, receipt } of mocked) {
    const succeeded = BigInt(receipt.status) === 1n;
    Object.assign(judged.verdict, { status: succeeded ? "skipped" : "reverted", runs: [] });
    judged.ranOtherwise = true;
    if (!succeeded) continue;
    judged.verdict.warnings.push(
      `${plugin} answered calls of a transaction, so it was not judged. It changed no adopter and ` +
        "no log names one, but a call to an adopter that changed nothing there would not show.",
    );
  }
  return true;
}
