import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { Contract, ContractFactory, JsonRpcProvider, JsonRpcSigner, toQuantity } from "ethers";

import { fixture } from "../../support/hardhat";

export const PROJECT = fixture("backtest");

/** A transaction of a block that is about to be mined. */
export interface Step {
  from: string;
  to?: string;
  data?: string;
  value?: bigint;
  /** Other fields of the request, or `raw` for one that is signed. */
  fields?: Record<string, unknown>;
}

export function artifact(name: string) {
  const file = path.join(PROJECT, "artifacts/contracts/Protocols.sol", `${name}.json`);
  return JSON.parse(fs.readFileSync(file, "utf8"));
}

export function call(from: string, contract: Contract, method: string, ...args: unknown[]): Step {
  const data = contract.interface.encodeFunctionData(method, args);
  return { from, to: contract.target as string, data };
}

/** Gives every send its receipt before it returns, which anvil alone does not. */
class WaitingSigner extends JsonRpcSigner {
  override async sendUncheckedTransaction(transaction: object) {
    const hash = await super.sendUncheckedTransaction({ gasLimit: 12_000_000, ...transaction });
    while (!(await this.provider.send("eth_getTransactionReceipt", [hash]))) await sleep(2);
    return hash;
  }
}

/** Writes history on a development node that orders its mempool first in, first out. */
export class Chain {
  private constructor(
    readonly url: string,
    readonly provider: JsonRpcProvider,
    readonly accounts: string[],
  ) {}

  static async at(url: string) {
    const options = { staticNetwork: true, cacheTimeout: -1, batchMaxCount: 1, batchStallTime: 0 };
    const provider = new JsonRpcProvider(url, undefined, options);
    return new Chain(url, provider, await provider.send("eth_accounts", []));
  }

  get admin() {
    return new WaitingSigner(this.provider, this.accounts[0]);
  }

  rpc(method: string, ...params: unknown[]) {
    return this.provider.send(method, params);
  }

  async head() {
    return Number(await this.rpc("eth_blockNumber"));
  }

  async deploy(source: string | { abi: any; bytecode: string }, ...args: unknown[]) {
    const { abi, bytecode } = typeof source === "string" ? artifact(source) : source;
    return (await new ContractFactory(abi, bytecode, this.admin).deploy(...args)) as Contract;
  }

  /** Mines the steps as one block, so long after the one before, and gives their hashes. */
  async mine(steps: Step[], secondsLater = 12): Promise<string[]> {
    await this.rpc("evm_setAutomine", false);
    const hashes = [];
    try {
      for (const { value = 0n, fields = {}, ...step } of steps) {
        const request = { ...step, value: toQuantity(value), gas: toQuantity(600_000), ...fields };
        hashes.push(
          await (fields.raw
            ? this.rpc("eth_sendRawTransaction", fields.raw)
            : this.rpc("eth_sendTransaction", request)),
        );
      }
      const { timestamp } = await this.rpc("eth_getBlockByNumber", "latest", false);
      await this.rpc("evm_mine", Number(timestamp) + secondsLater);
    } finally {
      await this.rpc("evm_setAutomine", true);
    }
    return hashes;
  }
}
