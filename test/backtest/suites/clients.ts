import assert from "node:assert/strict";
import path from "node:path";

import { getCreateAddress, toBeHex } from "ethers";
import { z } from "zod";

import { DiskCache } from "../../../src/backtest/cache";
import { DISCOVERY_METHODS } from "../../../src/backtest/types";
import { type Faults, rpcError, withProxy, without } from "../../support/proxy";
import { backtest, resultsOf } from "../support/backtest";
import type { Chain } from "../support/chain";
import { besu } from "../support/emulation";
import type { TestNodes } from "../support/test-nodes";

/** Self-destructs in favour of the address in its calldata. */
const BOMB = toBeHex(0xb0b, 20);

export function clients(nodes: TestNodes) {
  let chain: Chain;
  let from: string;
  before(async () => {
    chain = await nodes.startAnvil();
    [from] = chain.accounts;
    await chain.rpc("hardhat_setCode", BOMB, "0x5f35ff");
  });

  const force = (adopter: string, value: bigint) => {
    return { from, to: BOMB, data: toBeHex(adopter, 32), value };
  };
  const filler = () => chain.mine([{ from, to: from }]);

  /** Options for the blocks that `write` mines, with an unrelated one at each end. */
  async function history(adopter: string, write: () => Promise<string[]>) {
    await filler();
    const fromBlock = await chain.head();
    const hashes = await write();
    await filler();
    const range = { fromBlock, toBlock: await chain.head() };
    return { hashes, options: { ...range, adopter, check: () => {}, triggers: ["balanceChange"] } };
  }

  const behind = (faults: Faults, options: object) =>
    withProxy(chain.url, faults, ({ url }) => backtest({ ...options, rpcUrl: url }));

  async function findsAll(faults: Faults, { hashes, options }: any, methods = [undefined as any]) {
    for (const discovery of methods) {
      const report = await behind(faults, { ...options, discovery });
      assert.deepEqual(report.discovery, [discovery ?? "trace_filter"]);
      assert.deepEqual(
        report.transactions.map(({ hash }) => hash),
        hashes,
      );
    }
  }

  describe("on a Besu that does not say so", () => {
    const faults = besu({ named: false });

    it("finds ETH that was forced in, by every method", async () => {
      const adopter = toBeHex(0xa1, 20).replace("0x00", "0xad");
      // The second is destroyed in the transaction that creates it, and so fires no trigger.
      const shortLived = { from, data: `0x73${adopter.slice(2)}ff`, value: 1n };
      const mined = await history(adopter, () => chain.mine([force(adopter, 1n), shortLived]));
      await findsAll(faults, mined, [undefined, ...DISCOVERY_METHODS]);
    });

    it("finds the creation of an adopter, with ETH or without", async () => {
      for (const value of [5n, 0n]) {
        const nonce = Number(await chain.rpc("eth_getTransactionCount", from, "latest")) + 1;
        const create = () => chain.mine([{ from, data: "0x60015ff3", value }]);
        await findsAll(faults, await history(getCreateAddress({ from, nonce }), create));
      }
    });

    it("finds ETH that was forced in after as much was paid out in that block", async () => {
      const adopter = toBeHex(0xad02, 20);
      // Pays its caller 3 wei.
      await chain.rpc("hardhat_setCode", adopter, "0x5f5f5f5f6003335af1");
      await chain.rpc("hardhat_setBalance", adopter, "0xa");
      const write = () => chain.mine([{ from, to: adopter }, force(adopter, 3n)]);
      await findsAll(faults, await history(adopter, write));
      assert.equal(await chain.rpc("eth_getBalance", adopter, "latest"), "0xa");
    });
  });

  it("finds a self-destruct that moves nothing on a Besu that says so", async () => {
    const adopter = toBeHex(0xad03, 20);
    const mined = await history(adopter, () => chain.mine([force(adopter, 0n)]));
    await findsAll(besu({ named: true }), mined);
  });

  it("reads no whole block's traces while the adopter's account stands still", async () => {
    const adopter = toBeHex(0xad04, 20);
    await chain.rpc("hardhat_setBalance", adopter, "0xa");
    const { options } = await history(adopter, () => chain.mine([{ from, to: adopter }]));
    await withProxy(chain.url, {}, async ({ url, calls }) => {
      assert.deepEqual(resultsOf(await backtest({ ...options, rpcUrl: url })), ["skipped"]);
      const filters = calls.filter(({ method }) => method === "trace_filter");
      assert.ok(filters.every(({ params: [it] }) => it.fromAddress || it.toAddress));
    });
  });

  describe("with a cache", () => {
    const adopter = toBeHex(0xad05, 20);
    let mined: Awaited<ReturnType<typeof history>>;
    before(async () => (mined = await history(adopter, () => chain.mine([force(adopter, 1n)]))));

    it("does not keep a fallback to replay for a node that has traces", async () => {
      const options = { ...mined.options, cache: nodes.folder() };
      assert.deepEqual((await behind(without(/trace/), options)).discovery, ["replay"]);
      await findsAll({}, { ...mined, options });
    });

    for (const method of ["replay", "trace_filter"]) {
      it(`corrects the empty search by ${method} that version 0.1.0 cached`, async () => {
        const options = { ...mined.options, cache: nodes.folder() };
        const cache = new DiskCache(path.join(options.cache, "31337"), assert.fail);
        const { hash } = (await chain.provider.getBlock(options.toBlock))!;
        const key = `search,${hash},${options.fromBlock},${adopter},,`;
        await cache.write(key, { method, sightings: [] });
        await findsAll(besu({ named: false }), { ...mined, options });
        assert.equal(((await cache.read(key, z.any())) as any).sightings.length, 1);
      });
    }
  });

  it("goes back to traces after they failed for one segment", async () => {
    const adopter = toBeHex(0xad06, 20);
    const { hashes, options } = await history(adopter, async () => {
      await chain.rpc("anvil_mine", 200);
      return chain.mine([{ from, to: adopter, value: 1n }]);
    });
    const call: Faults["call"] = ({ method, params: [first] }) =>
      /trace/.test(method) &&
      !(Number(first.fromBlock) >= 128) &&
      rpcError(4444, "pruned history unavailable");
    const { discovery, transactions } = await behind({ call }, options);
    assert.deepEqual([discovery, [transactions[0].hash]], [["trace_filter", "replay"], hashes]);
  });

  it("finds the hardfork of a node that calls a bad opcode as Nethermind does", async () => {
    const old = await nodes.startAnvil("--hardfork", "cancun");
    const adopter = toBeHex(0xad07, 20);
    // MCOPY, which fails before Cancun; and the BLS precompile, whose address is cold before Prague.
    await old.rpc("hardhat_setCode", adopter, "0x5f5f5f5e600b31");
    const [tx] = await old.mine([{ from, to: adopter }]);
    for (const message of ["VM execution error", "BadInstruction"]) {
      const call: Faults["call"] = async ({ method }, forward) =>
        method === "eth_call" && (await forward()).error && rpcError(-32015, message);
      const report = await withProxy(old.url, { call }, ({ url }) =>
        backtest({ rpcUrl: url, tx, adopter, check: () => {} }),
      );
      assert.deepEqual(resultsOf(report), ["success"]);
    }
  });
}
