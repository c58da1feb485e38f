import assert from "node:assert/strict";

import { type Faults, replyWith, rpcError, STATE, withProxy } from "../../support/proxy";
import { backtest, outline, replay } from "../support/backtest";
import type { TestNodes } from "../support/test-nodes";

const KEY = "s3cretKey";

/** True for every nth time that it is asked. */
function every(n: number) {
  let count = 0;
  return () => ++count % n === 0;
}

export function providers(nodes: TestNodes) {
  /** The history's first two blocks against the vault's assertion. */
  function small(rpcUrl: string, options = {}) {
    const history = nodes.anvil;
    const assertions = history.assertions.slice(0, 1);
    return replay(history, {
      rpcUrl,
      assertions,
      toBlock: history.range.fromBlock + 1,
      ...options,
    });
  }

  for (const node of ["anvil", "hardhat"] as const) {
    it(`gives the same results through a proxy before ${node} that fails in every way`, async () => {
      const [fails, callFails] = [every(11), every(23)];
      const ways: ((response: any) => unknown)[] = [
        (response) => replyWith(response, 429),
        (response) => replyWith(response, 502, "<html>Bad Gateway</html>"),
        (response) => replyWith(response, 200, '{"jsonrpc":"2.0","res'),
        (response) => response.destroy(),
        (response) => replyWith(response, 200, "[]"),
      ];
      const errors = [rpcError(-32005, "limit exceeded"), rpcError(429, "Slow down")];
      let injected = 0;
      const faults: Faults = {
        request: (_, response) => fails() && Boolean(ways[injected++ % ways.length](response)),
        call: ({ id }) => callFails() && errors[id % 2],
      };
      const history = nodes[node];
      const report = await withProxy(history.url, faults, ({ url }) =>
        replay(history, { rpcUrl: url }),
      );
      assert.deepEqual(outline(report), history.expected);
      assert.ok(injected >= ways.length);
    });
  }

  it("rejects with the results so far when the node goes down, and never passes the rest", async () => {
    const { fromBlock } = nodes.anvil.range;
    const call: Faults["call"] = ({ method, params }) =>
      STATE.test(method) &&
      Number(params.at(-1)) === fromBlock &&
      rpcError(-32005, "limit exceeded");
    await withProxy(nodes.anvil.url, { call }, ({ url }) =>
      assert.rejects(small(url, { retries: 1 }), ({ message, report }) => {
        assert.match(message, /not complete\. Stopped at block \d+\. .* in 2 attempts.*--rate/);
        assert.equal(report.complete, false);
        assert.deepEqual(outline(report), nodes.anvil.expected.slice(0, 1));
        return true;
      }),
    );
  });

  it("says that an archive node is needed when the node has pruned its state", async () => {
    const chain = await nodes.startAnvil("--prune-history");
    const [from, adopter] = chain.accounts;
    const [tx] = await chain.mine([{ from, to: adopter, value: 1n }]);
    await chain.mine([]);
    await assert.rejects(
      backtest({ rpcUrl: chain.url, tx, adopter, check: () => {} }),
      /does not give the state of block 0\. A backtest needs an archive node/,
    );
  });

  it("does not let a check swallow a read that the node refused", async () => {
    const { url, range, vault, dial } = nodes.hardhat;
    const call: Faults["call"] = ({ params }) =>
      params[0] === String(dial.target).toLowerCase() && rpcError(-32000, "missing trie node");
    const check = ({ pre }: any) => pre.storage(dial, 0).catch(() => {});
    const options = { endBlock: range.fromBlock, blockRange: 1, adopter: vault, check };
    await withProxy(url, { call }, (proxy) =>
      assert.rejects(backtest({ ...options, rpcUrl: proxy.url }), /needs an archive node/),
    );
  });

  it("sends the URL's credentials, and shows no part of the URL that the provider echoes", async () => {
    const request: Faults["request"] = (_, response, { url, headers }) => {
      assert.equal(headers.authorization, `Basic ${btoa("me:pass word")}`);
      const message = `Key ${KEY} of https://rpc.example${url} with pass word \u001b[2J is wrong`;
      return replyWith(response, 401, JSON.stringify(rpcError(-32000, message)));
    };
    await withProxy(nodes.anvil.url, { request }, ({ url }) =>
      assert.rejects(small(`${url.replace("//", "//me:pass%20word@")}/v2/${KEY}`), {
        message: "The node failed eth_chainId: Key *** of <url> with *** \\u001b[2J is wrong.",
      }),
    );
  });

  it("judges the new blocks, and none of the old, after a reorg at the tip", async () => {
    const { chain, url, assertions, deposit, dial } = nodes.anvil;
    const [, alice, bob] = chain.accounts;
    await chain.rpc("hardhat_setBalance", nodes.anvil.vault.target, "0x0");
    const [kept] = await chain.mine([deposit(alice)]);
    const snapshot = await chain.rpc("evm_snapshot");
    await chain.mine([deposit(alice)]);
    const range = { endBlock: await chain.head(), blockRange: 2, assertions: [assertions[0]] };

    let reorg: Promise<string[]> | undefined;
    async function replaceTip() {
      await chain.rpc("evm_revert", snapshot);
      await chain.rpc("hardhat_setStorageAt", dial.target, "0x0", `0x${"0".repeat(64)}`);
      return chain.mine([deposit(bob)]);
    }
    // The old tip's transaction and receipt are in hand when its state begins to be read.
    const request: Faults["request"] = async (calls) => {
      const readsTip = calls.some(
        ({ method, params }) => STATE.test(method) && Number(params.at(-1)) === range.endBlock - 1,
      );
      await (readsTip ? (reorg ??= replaceTip()) : reorg);
    };
    const cache = nodes.folder();
    const report = await withProxy(url, { request }, (proxy) =>
      backtest({ ...range, cache, rpcUrl: proxy.url }),
    );
    const [replacement] = await reorg!;
    assert.deepEqual(
      report.transactions.map(({ hash, result }) => [hash, result]),
      [
        [kept, "success"],
        [replacement, "assertionFailed"],
      ],
    );
    assert.match(report.warnings.join(), /reorganized/);
    const rerun = await backtest({ ...range, cache, rpcUrl: url });
    assert.deepEqual(rerun.transactions, report.transactions);
    await dial.set(2n ** 255n);
  });

  it("stops after a reorg of blocks whose results it has already given", async () => {
    const chain = await nodes.startAnvil();
    const snapshot = await chain.rpc("evm_snapshot");
    await chain.rpc("anvil_mine", 200);
    // The last block is asked for once at the start, and again when blocks 1 to 127 are done.
    const isSecond = every(2);
    let reorganized = false;
    const call: Faults["call"] = async ({ method, params }) => {
      if (method !== "eth_getBlockByNumber" || Number(params[0]) !== 200) return;
      if (reorganized || !(reorganized = isSecond())) return;
      await chain.rpc("evm_revert", snapshot);
      await chain.mine([], 86_400);
      await chain.rpc("anvil_mine", 199);
    };
    const options = { fromBlock: 1, toBlock: 200, adopter: chain.accounts[0], check: () => {} };
    await withProxy(chain.url, { call }, ({ url }) =>
      assert.rejects(backtest({ ...options, rpcUrl: url }), /reorganized at block 127/),
    );
  });
}
