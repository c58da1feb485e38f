// Some chains implement contracts in the node, where the state shows no code for them, or 0xfe. Run
// as they stand, they would make an assertion fail or pass for no reason.
import { andThen } from "../../chain/awaitable";
import { checksummed } from "../../chain/checksum";
import { internCode } from "../../chain/code";
import { type Address, type Hex, toAddress, toWord } from "../../chain/hex";
import type { StateReader } from "../../chain/state";
import { CredibleError } from "../../errors";
import type { Family } from "./schedules";

/** Code has asked for something that only the chain's own node can answer. */
export class NotModelledError extends CredibleError {
  constructor(what: string) {
    super(`${what} is not modelled`);
  }
}

function addresses(first: bigint, last = first): Address[] {
  return Array.from({ length: Number(last - first) + 1 }, (_, at) => toAddress(first + BigInt(at)));
}

const ARB_SYS = toAddress(0x64n);

const PRECOMPILES: Partial<Record<Family, ReadonlySet<Address>>> = {
  arbitrum: new Set([
    ...[...addresses(0x64n, 0x74n), ...addresses(0xc8n, 0xc9n)],
    ...[...addresses(0xffn), ...addresses(0xa4b05n)],
  ]),
  avalanche: new Set([
    ...addresses((1n << 152n) + 1n, (1n << 152n) + 2n),
    ...addresses(2n << 152n, (2n << 152n) + 5n),
  ]),
  bsc: new Set(addresses(0x64n, 0x69n)),
};

/** What ArbOS charges for a view of one word. */
const VIEW_GAS = 803;

/**
 * Code that answers `arbBlockNumber()` and `arbChainID()`. For any other call it reads its own
 * storage, which the state refuses.
 */
function arbSysCode(blockNumber: bigint, chainId: bigint): Hex {
  // RETURNDATASIZE (3d) stands for zero, since PUSH0 came only with ArbOS 11.
  const valueIf = (selector: string, value: bigint): string =>
    `3d3560e01c63${selector}147f${toWord(value).slice(2)}02`;
  const sum = `${valueIf("a3b1b31d", blockNumber)}${valueIf("d127f54a", chainId)}01`;
  const loadIfZero = `8060${(sum.length / 2 + 6).toString(16)}573d54`;
  const returnWord = "3d5260203df3";
  const gasOfThose = 2 * 25 + 3 + 16 + 13;
  return `0x${sum}${loadIfZero}${"5b".repeat(VIEW_GAS - gasOfThose)}${returnWord}`;
}

function isStylus(code: Uint8Array): boolean {
  return code[0] === 0xef && code[1] === 0xf0;
}

/** The state as the EVM may see it. A read that reaches what we cannot execute rejects. */
export function withNativeContracts(
  state: StateReader,
  family: Family,
  { blockNumber, chainId }: { blockNumber: bigint; chainId: bigint },
): StateReader {
  const precompiles = PRECOMPILES[family];
  if (precompiles === undefined) return state;
  const isArbitrum = family === "arbitrum";
  function refuse(address: Address): never {
    throw new NotModelledError(
      isArbitrum && address === ARB_SYS
        ? "ArbSys, beyond arbBlockNumber and arbChainID,"
        : `the chain's own precompile at ${checksummed(address)}`,
    );
  }
  return {
    account(address) {
      if (isArbitrum && address === ARB_SYS) {
        return { nonce: 0n, balance: 0n, code: internCode(arbSysCode(blockNumber, chainId)) };
      }
      if (precompiles.has(address)) refuse(address);
      return andThen(state.account(address), (account) => {
        if (!isArbitrum || !isStylus(account.code)) return account;
        throw new NotModelledError(`the Stylus contract at ${checksummed(address)}`);
      });
    },
    storage: (address, slot) =>
      precompiles.has(address) ? refuse(address) : state.storage(address, slot),
  };
}
