import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { mock } from "node:test";

import { mergeReports } from "../../../src/backtest/output/merge";
import { call } from "../support/chain";
import { type Faults, STATE, TRACES, withProxy, without } from "../../support/proxy";
import { backtest, replay, resultsOf } from "../support/backtest";
import type { TestNodes } from "../support/test-nodes";

function filesIn(folder: string) {
  const entries = fs.readdirSync(folder, { recursive: true, encoding: "utf8" });
  return entries.map((it) => path.join(folder, it)).filter((it) => fs.statSync(it).isFile());
}

export function longRuns(nodes: TestNodes) {
  for (const [node, faults, method] of [
    ["anvil", {}, "trace_filter"],
    ["anvil", without(/trace_filter/), "debug_traceBlockByNumber"],
    ["hardhat", {}, "replay"],
  ] as const) {
    it(`fetches no state, trace, log or receipt in a rerun, with ${method}`, async () => {
      const history = nodes[node];
      const cache = nodes.folder();
      await withProxy(history.url, faults, async (proxy) => {
        const assertions = history.assertions.slice(0, 2);
        const fromBlock = history.range.fromBlock + 3;
        const options = { rpcUrl: proxy.url, cache, fromBlock, assertions };
        const first = await replay(history, options);
        assert.ok(proxy.count(STATE) > 0);
        proxy.calls.length = 0;
        assert.deepEqual(await replay(history, options), first);
        assert.deepEqual(first.discovery, [method]);
        assert.deepEqual([STATE, TRACES, /Logs|Receipt/].map(proxy.count), [0, 0, 0]);
      });
    });
  }

  it("fetches only the slot that an edited assertion reads", async () => {
    const { url, range, vault } = nodes.anvil;
    const options = { endBlock: range.fromBlock, blockRange: 1, cache: nodes.folder() };
    await backtest({ ...options, rpcUrl: url, adopter: vault, check: () => {} });
    await withProxy(url, {}, async (proxy) => {
      const check = async ({ pre }: any) => void (await pre.storage(vault, 99));
      for (const label of ["edited", "again"]) {
        await backtest({ ...options, rpcUrl: proxy.url, adopter: vault, check, label });
      }
      const fetched = proxy.calls.filter(({ method }) => STATE.test(method) || TRACES.test(method));
      assert.deepEqual(
        fetched.map(({ method, params }) => [method, Number(params[1])]),
        [["eth_getStorageAt", 99]],
      );
    });
  });

  it("gives the same results from a cache whose files are cut short, changed or gone", async () => {
    const cache = nodes.folder();
    const options = { cache, assertions: nodes.anvil.assertions.slice(0, 2) };
    const first = await replay(nodes.anvil, options);
    const damages = [
      (file: string) => fs.truncateSync(file, 150),
      (file: string) =>
        fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace(/0x\d/g, "0x9")),
      (file: string) => fs.rmSync(file),
      () => {},
    ];
    filesIn(cache).forEach((file, at) => damages[at % damages.length](file));
    assert.deepEqual(await replay(nodes.anvil, options), first);
  });

  it("goes on with a warning when the cache cannot be written", async () => {
    const cache = path.join(nodes.folder(), "file");
    fs.writeFileSync(cache, "");
    const report = await replay(nodes.anvil, { cache, toBlock: nodes.anvil.range.fromBlock });
    assert.deepEqual(resultsOf(report), ["success", "success", "skipped"]);
    assert.match(report.warnings.join(), /The cache cannot be written \(ENOTDIR\)/);
  });

  it("reports a violation though the artifacts that would explain it are gone", async () => {
    const { url, vault, expected } = nodes.anvil;
    let isGone = false;
    const artifactNames = async () => (isGone ? assert.fail("ENOENT") : []);
    const check = () => !(isGone = true);
    const options = { rpcUrl: url, tx: expected[0].hash, adopter: vault, label: "Rule", check };
    const [{ result, explanation }] = (await backtest(options, { artifactNames })).transactions;
    assert.deepEqual(
      [result, explanation],
      ["assertionFailed", "Assertion Rule.check failed: The check returned false"],
    );
  });

  it("keeps a hundred warnings, and says that there were more", async () => {
    const { url, vault, expected } = nodes.anvil;
    const assertions = Array.from({ length: 102 }, (_, at) => {
      return { adopter: vault, label: `Rule ${at}`, check: () => 0 };
    });
    const warn = mock.method(console, "warn", () => {});
    const { warnings } = await backtest({ rpcUrl: url, tx: expected[0].hash, assertions }).finally(
      () => warn.mock.restore(),
    );
    assert.deepEqual(warnings.slice(100), ["Further warnings are left out."]);
  });

  it("stops when its signal aborts, though the node never answers", async () => {
    const controller = new AbortController();
    const request: Faults["request"] = ([{ method }]) =>
      method === "trace_filter" && (controller.abort(), true);
    await withProxy(nodes.anvil.url, { request }, ({ url }) =>
      assert.rejects(
        replay(nodes.anvil, { rpcUrl: url, signal: controller.signal }),
        /interrupted/,
      ),
    );
  });

  it("carries a flow window over hundreds of blocks", async () => {
    const { chain, url, token, vault, assertions } = nodes.anvil;
    const amount = (await token.balanceOf(vault)) / 16n;
    const seize = call(chain.accounts[0], token, "seize", vault.target, amount);
    await chain.mine([seize], 1000);
    const fromBlock = await chain.head();
    // The clock stands still, however long the mining takes.
    await chain.rpc("anvil_setBlockTimestampInterval", 0);
    await chain.rpc("anvil_mine", 200);
    await chain.mine([seize], 50);
    const range = { fromBlock, toBlock: "latest", assertions: [assertions[1]] };
    assert.deepEqual(resultsOf(await backtest({ rpcUrl: url, ...range })), [
      "skipped",
      "assertionFailed",
    ]);
  });

  it("gives shards that merge into the undivided report, with a window across an edge", async () => {
    const options = { cache: nodes.folder(), assertions: nodes.anvil.assertions.slice(1) };
    const whole = await replay(nodes.anvil, options);
    for (const count of [2, 7]) {
      const shards = [];
      for (let index = count; index >= 1; index--) {
        const report = await replay(nodes.anvil, { ...options, shard: `${index}/${count}` });
        shards.push({ file: `${index}.json`, report });
      }
      assert.deepEqual(mergeReports(shards), whole);
    }
    const second = { ...options, fromBlock: nodes.anvil.range.fromBlock + 3 };
    const trips = (report: typeof whole) => JSON.stringify(report).includes("Too much has left");
    assert.deepEqual([trips(whole), trips(await replay(nodes.anvil, second))], [true, false]);
  });

  it("refuses to shard an assertion that uses its store or its history", async () => {
    const { vault } = nodes.anvil;
    for (const assertion of [
      { adopter: vault, assertion: "Quota", args: [2] },
      { adopter: vault, label: "Quota", check: ({ history }: any) => history.length < 2 },
    ]) {
      await assert.rejects(
        replay(nodes.anvil, { assertions: [assertion], shard: "2/6" }),
        /ShardRefusal: Quota depends on every earlier transaction.*without --shard/,
      );
    }
  });
}
