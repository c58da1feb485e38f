import { getActivePrecompiles } from "@ethereumjs/evm";
import { computeAddress, getAddress, N, SigningKey } from "ethers";
import { LRUCache } from "lru-cache";

import { internCode } from "../../chain/code";
import { type Address, type Hex, toWord } from "../../chain/hex";
import { LAST_PRECOMPILE } from "../../chain/system-accounts";
import { FixedCommon } from "../../engine/evm/common";
import { withEntry } from "../runtime/cheatcode-state";
import { CheatcodeError } from "../runtime/errors";
import type { TestRun } from "../runtime/test-run";
import { cheatcode } from "./cheatcode";

function signingKey(key: bigint): SigningKey {
  if (key === 0n) throw new CheatcodeError("private key cannot be 0");
  if (key < N) return new SigningKey(toWord(key));
  throw new CheatcodeError(`private key must be less than the Secp256k1 curve order (${N})`);
}

/** Deriving an address takes longer than most tests, and `makeAddr` does it in every one. */
const addresses = new LRUCache<bigint, Address>({
  max: 1024,
  memoMethod: (key) => computeAddress(signingKey(key)),
});

/** The EVM ignores a precompile's code and storage, so setting them would have no effect. */
function refusePrecompile(run: TestRun, address: Address): void {
  if (BigInt(address) > LAST_PRECOMPILE) return;
  if (getActivePrecompiles(new FixedCommon(run.rules)).has(address.slice(2))) {
    throw new CheatcodeError(`cannot use precompile ${getAddress(address)} as an argument`);
  }
}

/** An EIP-7702 delegation without a whole address. No chain can hold one, and the EVM throws on it. */
const BROKEN_DELEGATION = /^0xef0100(?!.{40}$)/;

export const ACCOUNTS = [
  cheatcode("deal(address, uint256)", ({ run }, address: Address, balance: bigint) =>
    run.world.updateAccount(address, { balance }),
  ),
  cheatcode("etch(address, bytes)", ({ run }, address: Address, code: Hex) => {
    refusePrecompile(run, address);
    if (BROKEN_DELEGATION.test(code)) {
      throw new CheatcodeError("failed to create bytecode: Eip7702 is not 23 bytes long");
    }
    return run.world.updateAccount(address, { code: internCode(code) });
  }),
  cheatcode(
    "store(address, bytes32, bytes32)",
    ({ run }, address: Address, slot: Hex, value: Hex) => {
      refusePrecompile(run, address);
      return run.world.setStorage(address, BigInt(slot), BigInt(value));
    },
  ),
  cheatcode("load(address, bytes32) returns (uint256)", ({ run }, address: Address, slot: Hex) =>
    run.world.storage(address, BigInt(slot)),
  ),
  cheatcode(
    "getNonce(address) returns (uint64)",
    async ({ run }, address: Address) => (await run.world.account(address)).nonce,
  ),
  cheatcode("label(address, string)", ({ run: { cheats } }, address: Address, label: string) => {
    cheats.labels = withEntry(cheats.labels, address, label);
  }),
  cheatcode(
    "getLabel(address) returns (string)",
    ({ run }, address: Address) =>
      run.cheats.labels.get(address) ?? `unlabeled:${getAddress(address)}`,
  ),
  cheatcode("addr(uint256) returns (address)", (_, key: bigint) => addresses.memo(key)),
  cheatcode(
    "sign(uint256, bytes32) returns (uint8, bytes32, bytes32)",
    (_, key: bigint, digest: Hex) => {
      const { v, r, s } = signingKey(key).sign(digest);
      return [v, r, s];
    },
  ),
];
