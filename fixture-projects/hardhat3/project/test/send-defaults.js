// Hardhat fills in a send beneath our hook. The same chain without assertions shows what it would choose.
import { expect } from "chai";

import { guardedCounter, rejection } from "./support.js";

const SECOND_ACCOUNT = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";

/** What `send` gives with an assertion in force, which must be what it gives without. */
async function same(override, send) {
  const [guarded, plain] = [await guardedCounter({ override }), await guardedCounter({ override })];
  await plain.credible.clear();
  const outcome = await send(guarded);
  expect(outcome).to.deep.equal(await send(plain));
  return outcome;
}

describe("a judged send gets the sender, gas and fees that Hardhat would give it", () => {
  const cases = {
    "by default": [{}, {}],
    "with a tip alone": [{}, { maxPriorityFeePerGas: "0x77359400" }],
    "with a fee cap alone": [{}, { maxFeePerGas: "0x77359400" }],
    "with a gas multiplier": [{ gasMultiplier: 1.5 }, {}],
    "with a fixed sender, gas and price": [
      { from: SECOND_ACCOUNT, gas: 999_999, gasPrice: 2e9 },
      {},
    ],
    "with a fixed price and a tip": [{ gasPrice: 2e9 }, { maxPriorityFeePerGas: "0x5" }],
  };
  for (const [name, [override, fields]] of Object.entries(cases)) {
    it(name, () =>
      same(override, async ({ counter, rpc }) => {
        const request = { ...(await counter.set.populateTransaction(5)), ...fields };
        return rpc("eth_getTransactionByHash", await rpc("eth_sendTransaction", request)).then(
          (mined) => ({ ...mined, blockHash: undefined }),
        );
      }),
    );
  }

  const limits = {
    "Osaka's cap": [{}, 2 ** 24],
    "the config's cap": [{ transactionGasCap: 9e6 }, 9e6],
    "a block's limit below the cap": [{ transactionGasCap: 9e6, blockGasLimit: 5e6 }, 5e6],
    "a block's limit and no cap": [{ transactionGasCap: false, blockGasLimit: 20e6 }, 20e6],
  };
  for (const [limit, [override, most]] of Object.entries(limits)) {
    it(`when an inner call runs out of any gas that it is given, under ${limit}`, async () => {
      const gas = await same(override, async ({ counter, rpc }) => {
        const [loop, caller] = [`0x${"77".repeat(20)}`, `0x${"88".repeat(20)}`];
        // The first reads far out in memory. The second calls it, ignores the failure and stops.
        await rpc("hardhat_setCode", loop, "0x63ffffffff51");
        await rpc("hardhat_setCode", caller, `0x5f5f5f5f5f73${loop.slice(2)}5af100`);
        const hash = await rpc("eth_sendTransaction", { from: counter.runner.address, to: caller });
        return (await rpc("eth_getTransactionByHash", hash)).gas;
      });
      expect(Number(gas)).to.equal(most);
    });
  }

  for (const target of ["the adopter", "a contract that reaches no assertion"]) {
    it(`and the same error when a call to ${target} cannot be estimated`, () =>
      same({}, async ({ ethers, counter, rpc }) => {
        const callee = target === "the adopter" ? counter : await ethers.deployContract("Counter");
        const request = await callee.refuse.populateTransaction();
        const error = await rejection(
          rpc("eth_sendTransaction", { ...request, from: counter.runner.address }),
        );
        await counter.set(1);
        return [error.name, error.message, error.data, await rpc("eth_blockNumber")];
      }));
  }
});
