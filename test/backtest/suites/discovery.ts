import assert from "node:assert/strict";

import { Interface } from "ethers";

import { DISCOVERY_METHODS } from "../../../src/backtest/types";
import { type Faults, rpcError, withProxy, without } from "../../support/proxy";
import { backtest, outline, replay, resultsOf } from "../support/backtest";
import type { TestNodes } from "../support/test-nodes";

export function discovery(nodes: TestNodes) {
  /** The range ends with an empty block, which cannot show whether a node's index lags. */
  function ofVault(rpcUrl: string) {
    const { assertions, range } = nodes.anvil;
    const blocks = { fromBlock: range.fromBlock + 2, toBlock: range.toBlock + 1 };
    return replay(nodes.anvil, { rpcUrl, ...blocks, assertions: assertions.slice(0, 2) });
  }
  let clean: ReturnType<typeof ofVault> | undefined;
  let byDefault: ReturnType<typeof replay> | undefined;
  const ofAnvil = () => (byDefault ??= replay(nodes.anvil));

  async function methodBehind(faults: Faults) {
    const report = await withProxy(nodes.anvil.url, faults, ({ url }) => ofVault(url));
    assert.deepEqual(
      report.transactions,
      (await (clean ??= ofVault(nodes.anvil.url))).transactions,
    );
    return report.discovery;
  }

  it("gives the results that the history was written to have, run for run by every method", async () => {
    const reports = [await ofAnvil()];
    for (const method of DISCOVERY_METHODS.slice(1)) {
      reports.push(await replay(nodes.anvil, { discovery: method }));
      assert.deepEqual(reports.at(-1)!.discovery, [method]);
      assert.deepEqual(reports.at(-1)!.transactions, reports[0].transactions);
    }
    assert.deepEqual(outline(reports[0]), nodes.anvil.expected);
    assert.deepEqual(reports[0].summary, {
      total: 18,
      success: 5,
      skipped: 6,
      assertionFailed: 6,
      replayFailure: 1,
      unknownError: 0,
    });
  });

  it("replays whole blocks of a Hardhat node, and gets the runs that anvil gives", async () => {
    const [hardhat, anvil] = [await replay(nodes.hardhat), await ofAnvil()];
    assert.deepEqual([hardhat.discovery, anvil.discovery], [["replay"], ["trace_filter"]]);
    assert.deepEqual(outline(hardhat), nodes.hardhat.expected);
    const runsOf = ({ transactions }: typeof anvil) => transactions.map(({ runs }) => runs);
    assert.deepEqual(runsOf(hardhat), runsOf(anvil));
  });

  for (const [lacking, method] of [
    [/trace_filter/, "debug_traceBlockByNumber"],
    [/trace_filter|traceBlock|BlockReceipts/, "debug_traceTransaction"],
    [/trace/, "replay"],
    [/getLogs/, "replay"],
  ] as const) {
    it(`falls back to ${method} on a node without ${lacking.source}`, async () => {
      assert.deepEqual(await methodBehind(without(lacking)), [method]);
    });
  }

  it("turns the pages of a provider that gives fewer traces than were asked for", async () => {
    const call: Faults["call"] = ({ method, params }, forward) =>
      method === "trace_filter" && forward([{ ...params[0], count: 3 }]);
    assert.deepEqual(await methodBehind({ call }), ["trace_filter"]);
  });

  it("asks for smaller ranges when a provider caps them", async () => {
    const call: Faults["call"] = ({ params: [filter] }) =>
      filter?.toBlock - filter?.fromBlock >= 2 &&
      rpcError(-32005, "query returned more than 10000 results");
    assert.deepEqual(await methodBehind({ call }), ["trace_filter"]);
  });

  it("does not believe a trace_filter that is blind, lags, ignores its offset or always fails", async () => {
    const blind: Faults["call"] = ({ method }) => method === "trace_filter" && { result: [] };
    const stuck: Faults["call"] = ({ method, params }, forward) =>
      method === "trace_filter" && forward([{ ...params[0], after: 0, count: 3 }]);
    const lagging: Faults["call"] = ({ method, params: [filter] }) =>
      method === "trace_filter" && filter.toBlock >= nodes.anvil.range.toBlock && { result: [] };
    const broken: Faults["call"] = ({ method }) =>
      method === "trace_filter" && rpcError(-32603, "Internal server error");
    for (const call of [blind, lagging, stuck, broken]) {
      assert.deepEqual(await methodBehind({ call }), ["debug_traceBlockByNumber"]);
    }
  });

  it("misses nothing when a trace_filter that lagged catches up as it is checked", async () => {
    let caughtUp = false;
    const call: Faults["call"] = ({ method, params: [filter] }) => {
      if (method !== "trace_filter" || filter.toBlock < nodes.anvil.range.toBlock) return undefined;
      caughtUp ||= filter.fromBlock === filter.toBlock;
      return !caughtUp && { result: [] };
    };
    assert.deepEqual(await methodBehind({ call }), ["trace_filter"]);
  });

  it("does not believe logs that are pruned or lag", async () => {
    const { url, range, expected, assertions } = nodes.anvil;
    // The two blocks in which tokens are seized until the breaker trips.
    const [fromBlock, toBlock] = [range.fromBlock + 2, range.fromBlock + 3];
    const tripped = expected.find(({ reason }) => reason === "Too much has left");
    for (const missing of [fromBlock, toBlock]) {
      const call: Faults["call"] = async ({ method }, forward) =>
        method === "eth_getLogs" && {
          result: (await forward()).result.filter(
            (log: any) => Number(log.blockNumber) !== missing,
          ),
        };
      const report = await withProxy(url, { call }, (proxy) =>
        backtest({ rpcUrl: proxy.url, fromBlock, toBlock, assertions: [assertions[1]] }),
      );
      assert.deepEqual([report.discovery, outline(report).at(-1)], [["replay"], tripped]);
    }
  });

  it("does not take struct logs or a tracer's error for a transaction without calls", async () => {
    const call: Faults["call"] = async ({ method }, forward) => {
      if (method === "trace_filter") return rpcError(-32000, "Not on the free plan");
      if (method === "debug_traceTransaction") return { result: { gas: 1, structLogs: [] } };
      if (method !== "debug_traceBlockByNumber") return undefined;
      return { result: (await forward()).result.with(0, { error: "execution timeout" }) };
    };
    assert.deepEqual(await methodBehind({ call }), ["replay"]);
  });

  it("finds what an adopter without code sends, and the creation of an adopter", async () => {
    const { url, chain, range, vault } = nodes.anvil;
    const check = () => {};
    for (const method of DISCOVERY_METHODS) {
      const options = { rpcUrl: url, discovery: method, check, triggers: ["balanceChange"] };
      const [last, thief] = [{ endBlock: range.toBlock, blockRange: 1 }, chain.accounts[3]];
      assert.deepEqual(resultsOf(await backtest({ ...options, ...last, adopter: thief })), [
        "success",
      ]);
      const { blockNumber, hash } = (await vault.deploymentTransaction()!.wait())!;
      const born = { fromBlock: blockNumber, toBlock: blockNumber, adopter: vault };
      assert.equal((await backtest({ ...options, ...born })).transactions[0].hash, hash);
    }
  });

  it("judges one transaction on the state that the earlier ones of its block left", async () => {
    const { url, expected, vault, dial } = nodes.hardhat;
    const capped = expected.find(({ reason }) => reason === "Over the cap")!;
    const fn = new Interface(["function underCap()"]).getFunction("underCap")!.selector;
    const assertion = { adopter: vault, assertion: "VaultAssertion", args: [dial], fn };
    const report = await backtest({ rpcUrl: url, tx: capped.hash, ...assertion });
    assert.deepEqual(outline(report), [capped]);
    assert.deepEqual(
      report.transactions[0].runs.map((run) => [run.fn, run.outcome]),
      [["underCap", "failed"]],
    );
  });
}
