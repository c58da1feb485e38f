// Backtests of ERC-4626 deposits and Uniswap swaps on anvil, in blocks of 50. Each one is the whole
// command, with the start of Hardhat, and judges every transaction.
import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { call, Chain, PROJECT } from "../test/backtest/support/chain";
import { deployMarket } from "../test/backtest/support/history";
import { STATE, TRACES, withProxy } from "../test/support/proxy";
import { compile } from "../test/backtest/support/test-nodes";
import { hardhat, run } from "../test/support/hardhat";
import { foundry, startAnvil } from "../test/support/nodes";
import type { Figure } from "./figure";

const PER_BLOCK = 50;
const BLOCKS = 20;
const LONG_BLOCKS = 10 * BLOCKS;

async function timed<Result>(work: () => Promise<Result>): Promise<[number, Result]> {
  const start = performance.now();
  const result = await work();
  return [performance.now() - start, result];
}

async function measure(chain: Chain, folder: string): Promise<Figure[]> {
  const { vault, dial, pair, swap } = await deployMarket(chain);
  const fromBlock = (await chain.head()) + 1;
  const blocks: string[][] = [];
  while (blocks.length < LONG_BLOCKS) {
    const steps = Array.from({ length: PER_BLOCK }, (_, at) => {
      const from = chain.accounts[at % chain.accounts.length];
      return at % 2 ? swap(from) : call(from, vault, "deposit", 10n ** 15n, from);
    });
    blocks.push(await chain.mine(steps));
  }

  async function backtest(count: number, rpcUrl = chain.url, cache?: string) {
    const own = fs.mkdtempSync(path.join(folder, "run-"));
    const [json, usage] = ["report.json", "usage"].map((name) => path.join(own, name));
    const args = [
      ...["backtest", "--rpc-url", rpcUrl, "--cache-dir", cache ?? own, "--json", json],
      ...["--from-block", `${fromBlock}`, "--to-block", `${fromBlock + count - 1}`],
    ];
    const env = {
      BACKTEST_PAIR: pair.target,
      BACKTEST_VAULT: [vault.target, dial.target].join(),
      BACKTEST_PEAK_MEMORY_FILE: usage,
    };
    const [time, { status, output }] = await timed(() => hardhat(PROJECT, args, env));
    assert.equal(status, 0, output);
    assert.equal(JSON.parse(fs.readFileSync(json, "utf8")).summary.success, count * PER_BLOCK);
    return { time, memory: Number(fs.readFileSync(usage, "utf8")), cache: cache ?? own };
  }

  async function castRuns(hashes: string[]): Promise<number> {
    // With a home of its own, cast neither reads nor fills the user's cache.
    const env = { HOME: folder, FOUNDRY_OFFLINE: "true" };
    const [time] = await timed(async () => {
      for (const hash of hashes) {
        const args = ["run", hash, "--rpc-url", chain.url, "--no-rpc-rate-limit"];
        const { status, output } = await run(foundry("cast"), args, folder, env);
        assert.equal(status, 0, output);
      }
    });
    return time;
  }

  // The sides take turns, so that a change of load falls on all. The blocks are alike, so two whole
  // ones stand for the twenty, which would take cast many minutes.
  const before = await backtest(BLOCKS);
  const firstCasts = await castRuns(blocks[0]);
  const long = await backtest(LONG_BLOCKS);
  const cast = ((firstCasts + (await castRuns(blocks[BLOCKS - 1]))) / 2) * BLOCKS;
  const after = await backtest(BLOCKS);
  const refetched = await withProxy(chain.url, {}, async (proxy) => {
    await backtest(BLOCKS, proxy.url, after.cache);
    return proxy.count(STATE) + proxy.count(TRACES);
  });

  const short = (before.time + after.time) / 2;
  const tenfold = (key: "time" | "memory") => (2 * long[key]) / (before[key] + after[key]);
  return [
    { name: "1,000 transactions: the backtest", value: short / 1000, unit: " s" },
    {
      name: "one `cast run` for each (100 timed), against it",
      value: cast / short,
      unit: "x",
      atLeast: 10,
    },
    { name: "state and trace requests of a cached rerun", value: refetched, unit: "", atMost: 0 },
    { name: "time for ten times the blocks", value: tenfold("time"), unit: "x", atMost: 12 },
    {
      name: "peak memory for ten times the blocks",
      value: tenfold("memory"),
      unit: "x",
      atMost: 1.5,
    },
  ];
}

export default async function (): Promise<Figure[]> {
  await compile();
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "backtest-bench-"));
  const node = await startAnvil(["--order", "fifo", "--gas-limit", "60000000"]);
  try {
    return await measure(await Chain.at(node.url), folder);
  } finally {
    await node.stop();
    fs.rmSync(folder, { recursive: true });
  }
}
