// Properties on a chain in memory, with no Hardhat and no compiler.
import { Interface, ZeroHash } from "ethers";

import { toBytes, toWord } from "../../src/chain/hex";
import { Overlay } from "../../src/chain/overlay";
import { EMPTY_STATE } from "../../src/chain/state";
import { freeTransaction } from "../../src/chain/transaction";
import { judge } from "../../src/engine/judge";
import { type Memory, NO_MEMORY } from "../../src/engine/memory";
import { buildProperty } from "../../src/registration/property/build";

export const ADOPTER = `0x${"ad".repeat(20)}`;
const SENDER = `0x${"11".repeat(20)}`;
/** Reverts when its third argument is not zero, and else returns its first. */
const CODE = "0x604435600f576004355f5260205ff35b5f5ffd";

export const ABI = new Interface([
  "function f(uint256 a, uint256 b, bool fails) returns (uint256)",
  "function g(uint256 a, uint256 b, bool fails)",
  "function h(uint256 a, uint256 b, bool fails)",
  "function echo(uint256 a) view returns (uint256)",
  "function twice(uint256 a)",
  "function twice(uint256 a, address b)",
]);

const SELECTORS = Object.fromEntries(
  ["f", "g", "h"].map((fn) => [fn, ABI.getFunction(fn)!.selector]),
);
const NO_ARTIFACTS = { root: process.cwd(), artifactNames: async () => [] };

export function build(property: string) {
  const adopter = { address: ADOPTER, interface: ABI };
  return buildProperty({ adopter, property }, ADOPTER, NO_ARTIFACTS as never);
}

/** Gives a function that judges one call after another. By default it includes each, violating or not. */
export async function chainWith(property: string) {
  const registration = { ...(await build(property)).registration, gasLimit: 0n };
  const account = { nonce: 1n, balance: 0n, code: toBytes(CODE) };
  const state = new Overlay(EMPTY_STATE).apply([{ kind: "account", address: ADOPTER, account }]);
  let memory: Memory = NO_MEMORY;
  let number = 0n;
  return async (fn: string, a: number, b = 0, fails = false, isIncluded = true) => {
    const data = toBytes(
      SELECTORS[fn] + [a, b, fails].map((n) => toWord(BigInt(n)).slice(2)).join(""),
    );
    const block = {
      ...{ number: ++number, timestamp: number, coinbase: SENDER, gasLimit: 10n ** 8n },
      ...{ baseFee: 0n, excessBlobGas: 0n, prevRandao: async () => 0n },
      hashOf: async () => ZeroHash,
    };
    const judgement = await judge(
      freeTransaction({ from: SENDER, to: ADOPTER, nonce: 0n, data, gasLimit: 100_000n }),
      { rules: { chainId: 1n, hardfork: "osaka" }, block, state },
      { registrations: [registration], memory, strict: false },
    );
    if (isIncluded) memory = judgement.memory;
    return judgement;
  };
}
