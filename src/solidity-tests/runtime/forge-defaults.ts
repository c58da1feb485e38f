import { id } from "ethers";

import type { BlockEnv } from "../../chain/block";
import { type Address, ZERO_ADDRESS } from "../../chain/hex";

// The accounts and block with which forge starts a test. Suites rely on these values without saying so.

/** Both `vm` and `cl`. */
export const CHEATCODES: Address = "0x7109709ecfa91a80626ff3989d68f67f5b1dd12d";
export const SENDER: Address = "0x1804c8ab1f12e6bbf3894d4083f33e07309d1f38";
/** What the sender creates at nonce 1. */
export const TEST_CONTRACT: Address = "0x7fa9385be102ac3eac297483dd6233d62b3e1496";
export const LIBRARY_DEPLOYER: Address = "0x1f95d37f27ea0dea9c252fc09d5a6eaa97647353";

export const CHAIN_ID = 31337n;
export const INITIAL_BALANCE = 2n ** 96n - 1n;
export const TEST_GAS = 2n ** 30n;

/** Solidity refuses to call an address without code, so `vm` and mocked addresses get this. */
export const PLACEHOLDER_CODE = Uint8Array.of(0);

/** The slot of the cheatcode address in which forge-std's `fail()` records a failure. */
export const FAILED_SLOT = BigInt(`0x${Buffer.from("failed").toString("hex").padEnd(64, "0")}`);

export const FIRST_BLOCK: BlockEnv = {
  number: 1n,
  timestamp: 1n,
  coinbase: ZERO_ADDRESS,
  gasLimit: TEST_GAS,
  baseFee: 0n,
  excessBlobGas: 0n,
  prevRandao: async () => 0n,
  hashOf: async (number) => id(number.toString()),
};
