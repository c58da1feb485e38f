import { CredibleError } from "../errors";
import { internCode } from "./code";
import { type Hex, toWord } from "./hex";
import { ask, type Rpc } from "./rpc";
import type { StateReader } from "./state";

/** The state that a node holds at a block: a quantity or a tag such as "latest". */
export function rpcState(rpc: Rpc, block: string): StateReader {
  async function read(method: string, ...params: string[]): Promise<Hex> {
    const answer = await ask<unknown>(rpc, method, ...params, block);
    if (typeof answer === "string" && /^0x[0-9a-f]*$/i.test(answer)) return answer;
    throw new CredibleError(
      `The node gave no usable answer to ${method} for ${params.join(", ")} at block ${block}. ` +
        "Check that it is in sync and holds the state of that block.",
    );
  }

  async function readNumber(method: string, ...params: string[]): Promise<bigint> {
    const answer = await read(method, ...params);
    return answer === "0x" ? 0n : BigInt(answer);
  }

  return {
    async account(address) {
      const [nonce, balance, code] = await Promise.all([
        readNumber("eth_getTransactionCount", address),
        readNumber("eth_getBalance", address),
        read("eth_getCode", address),
      ]);
      return { nonce, balance, code: internCode(code) };
    },
    storage: (address, slot) => readNumber("eth_getStorageAt", address, toWord(slot)),
  };
}
