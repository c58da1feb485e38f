// ethereumjs as it comes, with nothing of our engine, so that a difference is not ours.
import { createBlock } from "@ethereumjs/block";
import type { Common } from "@ethereumjs/common";
import { createTxFromRLP } from "@ethereumjs/tx";
import { Account, createAddressFromString, type PrefixedHexString } from "@ethereumjs/util";
import { createVM, runTx } from "@ethereumjs/vm";
import { getBytes, hexlify, toBeArray, toBeHex, toQuantity, Wallet } from "ethers";

import { fetchBlock } from "../../src/chain/block";
import { receiptDifference } from "../../src/chain/receipt";
import { ask, type Rpc } from "../../src/chain/rpc";
import { type Case, contractAt } from "./programs";

const SENDER = new Wallet(toBeHex(0x5e4de4, 32));
const FUNDS = 10n ** 20n;

/** Runs a case on a node and on ethereumjs, and says how their receipts differ, if they do. */
export async function differenceFromNode(rpc: Rpc, common: Common, example: Case) {
  const vm = await createVM({ common });
  const snapshot = await ask(rpc, "evm_snapshot");
  const accounts = [
    { address: SENDER.address, code: "0x", balance: FUNDS, slots: [] },
    ...example.contracts.map((contract, index) => ({ address: contractAt(index), ...contract })),
  ];
  for (const { address, code, balance, slots } of accounts) {
    const key = createAddressFromString(address);
    await vm.stateManager.putAccount(key, new Account(0n, BigInt(balance)));
    await vm.stateManager.putCode(key, getBytes(code));
    await ask(rpc, "hardhat_setCode", address, code);
    await ask(rpc, "hardhat_setBalance", address, toQuantity(balance));
    for (const [slot, value] of slots.entries()) {
      await vm.stateManager.putStorage(key, getBytes(toBeHex(slot, 32)), toBeArray(value));
      await ask(rpc, "hardhat_setStorageAt", address, toQuantity(slot), toBeHex(value, 32));
    }
  }

  const { creation, value, accessList } = example;
  const raw = await SENDER.signTransaction({
    ...(creation === null ? { to: contractAt(0) } : { data: `0x${creation}` }),
    ...{ type: 2, chainId: common.chainId(), value, maxFeePerGas: 10n ** 10n },
    // Amsterdam charges far more for a creation.
    gasLimit: example.gas + (creation === null ? 0 : 300_000 + 50 * creation.length),
    accessList: accessList ? [{ address: contractAt(1), storageKeys: [toBeHex(1, 32)] }] : [],
  });
  const hash = await ask(rpc, "eth_sendRawTransaction", raw);
  const receipt = await ask<any>(rpc, "eth_getTransactionReceipt", hash);
  const { number, timestamp, gasLimit, baseFeePerGas, miner } = await fetchBlock(rpc, "latest");
  await ask(rpc, "evm_revert", snapshot);

  const header = { number, timestamp, gasLimit, baseFeePerGas, coinbase: miner };
  const block = createBlock({ header: header as Record<string, PrefixedHexString> }, { common });
  const tx = createTxFromRLP(getBytes(raw), { common });
  const result = await runTx(vm, { tx, block });
  const logs = result.receipt.logs.map(([address, topics, data]) => {
    return { address: hexlify(address), topics: topics.map(hexlify), data: hexlify(data) };
  });
  const success = result.execResult.exceptionError === undefined;
  return receiptDifference({ success, gasUsed: result.totalGasSpent, logs }, receipt);
}
