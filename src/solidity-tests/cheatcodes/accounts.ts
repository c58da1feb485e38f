import { computeAddress, getAddress, N, SigningKey } from "ethers";
import { LRUCache } from "lru-cache";

import { internCode } from "../../chain/code";
import { type Address, type Hex, toWord } from "../../chain/hex";
import { withEntry } from "../runtime/cheats";
import { CheatcodeError } from "../runtime/endings";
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

export const ACCOUNTS = [
  cheatcode("deal(address, uint256)", ({ run }, address: Address, balance: bigint) =>
    run.world.updateAccount(address, { balance }),
  ),
  cheatcode("etch(address, bytes)", ({ run }, address: Address, code: Hex) =>
    run.world.updateAccount(address, { code: internCode(code) }),
  ),
  cheatcode(
    "store(address, bytes32, bytes32)",
    ({ run }, address: Address, slot: Hex, value: Hex) =>
      run.world.setStorage(address, BigInt(slot), BigInt(value)),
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
