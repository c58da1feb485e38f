import type { BlockEnv } from "../../chain/block";
import type { Address, Hex } from "../../chain/hex";
import type { Environment } from "../runtime/cheatcode-state";
import { CheatcodeError } from "../runtime/errors";
import { type CheatCall, cheatcode } from "./cheatcode";

function set({ run: { cheats } }: CheatCall, fields: Partial<Environment>): void {
  cheats.environment = { ...cheats.environment, ...fields };
}

function blockOf({ run }: CheatCall): BlockEnv {
  return run.cheats.environment.block;
}

function setBlock(call: CheatCall, fields: Partial<BlockEnv>): void {
  set(call, { block: { ...blockOf(call), ...fields } });
}

function below64Bits(what: string, value: bigint): bigint {
  if (value < 2n ** 64n) return value;
  throw new CheatcodeError(`${what} must be less than 2^64`);
}

export const BLOCK = [
  cheatcode("warp(uint256)", (call, timestamp: bigint) => setBlock(call, { timestamp })),
  cheatcode("roll(uint256)", (call, number: bigint) => setBlock(call, { number })),
  cheatcode("fee(uint256)", (call, fee: bigint) =>
    setBlock(call, { baseFee: below64Bits("base fee", fee) }),
  ),
  cheatcode("coinbase(address)", (call, coinbase: Address) => setBlock(call, { coinbase })),
  ...["bytes32", "uint256"].map((type) =>
    cheatcode(`prevrandao(${type})`, (call, value: Hex | bigint) =>
      setBlock(call, { prevRandao: async () => BigInt(value) }),
    ),
  ),
  cheatcode("chainId(uint256)", (call, id: bigint) =>
    set(call, { chainId: below64Bits("chain ID", id) }),
  ),
  cheatcode("txGasPrice(uint256)", (call, price: bigint) =>
    set(call, { gasPrice: below64Bits("gas price", price) }),
  ),
  cheatcode("getBlockTimestamp() returns (uint256)", (call) => blockOf(call).timestamp),
  cheatcode("getBlockNumber() returns (uint256)", (call) => blockOf(call).number),
];
