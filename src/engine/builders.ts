// Who builds a block on Ethereum, where only some builders run assertions and mark their blocks.
import { checksummed } from "../chain/checksum";
import type { Address } from "../chain/hex";
import { Overlay } from "../chain/overlay";
import type { StorageWrite } from "../chain/state";
import type { Transaction } from "../chain/transaction";
import type { ExecutionEnv } from "./trace/execute";
import type { CallRecord, Trace } from "./trace/trace";

/** In the order in which RegistryStandIn.sol numbers them. */
const BUILDERS = ["credible", "other", "absent"] as const;

/**
 * "credible" runs assertions and marks its block. "other" does neither, one block after a mark.
 * "absent" does neither, so long after the last mark that guards fail open.
 */
export type Builder = (typeof BUILDERS)[number];

/** keccak256("hardhat-credible.builder") */
const BUILDER_SLOT = 0xb3fd174e096757468b765946ec868643d9d87d52338caa5e7f46aa48f47b431an;

/** The selectors of the registry's former `isCredibleBlock(uint256)`, and of a Safe's hook for guards. */
const OLD_IS_CREDIBLE_BLOCK = "0x3412ad22";
const CHECK_TRANSACTION = "0x75f0bb52";

/** What makes a registry's stand-in answer for a builder. */
export function builderWrite(registry: Address, builder: Builder): StorageWrite {
  const value = BigInt(BUILDERS.indexOf(builder));
  return { kind: "storage", address: registry, slot: BUILDER_SLOT, value };
}

/** The same transaction in the block of a builder that runs no assertions. */
export async function underOtherBuilder(
  transaction: Transaction,
  executionEnv: ExecutionEnv,
  registries: readonly Address[],
): Promise<{ transaction: Transaction; executionEnv: ExecutionEnv }> {
  const state = new Overlay(executionEnv.state).apply(
    registries.map((registry) => builderWrite(registry, "other")),
  );
  const other = { ...executionEnv, state };
  const { from, gasLimit, maxFeePerGas, maxPriorityFeePerGas, feeExempt } = transaction;
  const { baseFee } = executionEnv.block;
  if (!feeExempt && maxFeePerGas > 0n && baseFee + maxPriorityFeePerGas > 0n)
    return { transaction, executionEnv: other };

  // A gas price of zero passes every guard, but no real block has one. So it pays, and is given the means.
  const price = baseFee + 1n;
  const sender = await state.account(from);
  const account = { ...sender, balance: sender.balance + gasLimit * price };
  state.write({ kind: "account", address: from, account });
  const fees = { maxFeePerGas: price, maxPriorityFeePerGas: price, feeExempt: false };
  return { transaction: { ...transaction, ...fees }, executionEnv: other };
}

/** Warns of guards that call a function which only the stand-in still has. */
export function oldGuardWarnings({ calls, failedCalls }: Trace): string[] {
  const isOld = ({ selector, kind }: CallRecord): boolean =>
    selector === OLD_IS_CREDIBLE_BLOCK && kind === "staticcall";
  return [...calls.filter(isOld), ...failedCalls.filter(isOld)].map(({ frame: { caller } }) => {
    const guardsSafe = [...calls, ...failedCalls].some(
      ({ selector, frame }) => selector === CHECK_TRANSACTION && frame.target === caller,
    );
    const outdated = `${checksummed(caller)} calls isCredibleBlock(uint256), which today's Credible Registry does not have.`;
    return guardsSafe
      ? `The old Safe guard ${outdated} In production it lets every transaction through. Install the current CredibleSafeGuard.`
      : `The old block guard of ${outdated} In production it refuses marked blocks too. Inherit the current CredibleBlockGuard.`;
  });
}
