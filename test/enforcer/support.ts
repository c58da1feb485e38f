import fs from "node:fs";
import path from "node:path";

import { Contract, ContractFactory, getCreateAddress, JsonRpcProvider, type Signer } from "ethers";

import type { Rpc } from "../../src/chain/rpc";

export const FIRST_ACCOUNT = "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266";
export const FIRST_CONTRACT = getCreateAddress({ from: FIRST_ACCOUNT, nonce: 0 });

/** The environment that gives the enforcement fixture this config. */
export function configured(config: object) {
  return { FIXTURE_CONFIG: JSON.stringify(config) };
}

export function artifact(project: string, file: string, name: string) {
  const location = path.join(project, "artifacts", "contracts", `${file}.sol`, `${name}.json`);
  return JSON.parse(fs.readFileSync(location, "utf8"));
}

export function connect(url: string) {
  return new JsonRpcProvider(url, 31337, {
    staticNetwork: true,
    cacheTimeout: -1,
    batchMaxCount: 1,
    pollingInterval: 50,
  });
}

export async function deployCounter(project: string, signer: Signer) {
  const { abi, bytecode } = artifact(project, "Counter", "Counter");
  return (await (
    await new ContractFactory(abi, bytecode, signer).deploy()
  ).waitForDeployment()) as Contract;
}

/** Posts JSON-RPC as it is, and gives the reply as it is. */
export async function post(url: string, body: unknown): Promise<any> {
  const headers = { "content-type": "application/json" };
  return (await fetch(url, { method: "POST", headers, body: JSON.stringify(body) })).json();
}

export function request(method: string, params: unknown[] = [], id = 1) {
  return { jsonrpc: "2.0", id, method, params };
}

/** A node as the engine takes it: a refusal rejects. */
export function rpcOf(url: string): Rpc {
  return {
    async request({ method, params }) {
      const { result, error } = await post(url, request(method, params as unknown[]));
      if (error) throw new Error(`${method}: ${error.message}`);
      return result;
    },
  };
}
