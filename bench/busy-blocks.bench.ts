// Backtests of blocks in which 149 Uniswap swaps come before the one deposit that matters, with and
// without the node's state diffs. anvil replays a block once for each transaction that it traces,
// which no public node does, so its answers are recorded first. The figures are CPU time, with that
// of the server that plays them back.
// BASELINE=DIR also compares with another built checkout.
import assert from "node:assert/strict";
import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";

import pLimit from "p-limit";

import { context } from "../test/backtest/support/backtest";
import { call, Chain } from "../test/backtest/support/chain";
import { deployMarket } from "../test/backtest/support/history";
import { compile } from "../test/backtest/support/test-nodes";
import { post } from "../test/enforcer/support";
import { ROOT } from "../test/support/hardhat";
import { startAnvil } from "../test/support/nodes";
import type { Call } from "../test/support/proxy";
import type { Figure } from "./figure";

const PER_BLOCK = 150;
const BLOCKS = 3;
const ROUNDS = 5;

const REFUSAL = { error: { code: -32601, message: "Not here" } };

/** Stands for a public node, and asks anvil once for each call. Under /plain it has no diff mode. */
async function startRecorder(nodeUrl: string) {
  const answers = new Map<string, Promise<Buffer>>();
  const inTurn = pLimit(1);
  async function answer(call: Call, isPlain: boolean) {
    const { method, params } = call;
    const refuses =
      method === "web3_clientVersion" || (isPlain && params[1]?.tracerConfig?.diffMode);
    const key = JSON.stringify([method, params, !refuses]);
    async function record() {
      const { result, error } = refuses ? REFUSAL : await inTurn(() => post(nodeUrl, call));
      return Buffer.from(JSON.stringify({ result, error }).slice(1));
    }
    if (!answers.has(key)) answers.set(key, record());
    return [`{"id":${call.id},`, await answers.get(key)!];
  }
  async function serve(request: http.IncomingMessage, response: http.ServerResponse) {
    const body = JSON.parse(Buffer.concat(await request.toArray()).toString());
    const replies = await Promise.all([body].flat().map((it) => answer(it, request.url !== "/")));
    const parts = replies.flatMap((reply, at) => (at > 0 ? [",", ...reply] : reply));
    response.cork();
    for (const part of Array.isArray(body) ? ["[", ...parts, "]"] : parts) response.write(part);
    response.end();
  }
  const server = http.createServer((request, response) =>
    serve(request, response).catch(() => response.destroy()),
  );
  // A side can be idle for longer than a connection is kept by default.
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

async function measure(chain: Chain): Promise<Figure[]> {
  const { vault, dial, swap } = await deployMarket(chain);
  for (let block = 0; block < BLOCKS; block++) {
    const [depositor, ...traders] = chain.accounts;
    const deposit = call(depositor, vault, "deposit", 10n ** 15n, depositor);
    await chain.mine([...traders.map(swap), deposit]);
  }
  const options = {
    ...{ endBlock: await chain.head(), blockRange: BLOCKS, cache: false, hardfork: "osaka" },
    timeout: 3600,
    ...{ adopter: vault.target, assertion: "VaultAssertion", args: [dial.target] },
  };

  const { server, url } = await startRecorder(chain.url);
  const { BASELINE } = process.env;
  const sides = [[ROOT, url], [ROOT, `${url}/plain`], ...(BASELINE ? [[BASELINE, url]] : [])];
  const times: number[][] = sides.map(() => []);
  try {
    // The first round records, and warms up.
    for (let round = 0; round <= ROUNDS; round++) {
      for (const [at, [checkout, rpcUrl]] of sides.entries()) {
        const { backtestApi } = require(path.resolve(checkout, "dist/api/backtest.js"));
        const start = process.cpuUsage();
        const { summary } = await backtestApi(context).backtest({ ...options, rpcUrl });
        const { user, system } = process.cpuUsage(start);
        assert.deepEqual([summary.total, summary.success], [BLOCKS, BLOCKS]);
        if (round > 0) times[at].push((user + system) / 1000 / BLOCKS);
      }
    }
  } finally {
    server.close();
    server.closeAllConnections();
  }

  const [withDiffs, without, baseline] = times.map((it) => it.sort((a, b) => a - b)[ROUNDS >> 1]);
  const figures: Figure[] = [
    { name: "a block of 150 with one that matters", value: withDiffs, unit: " ms" },
    { name: "the same on a node without diffs, against it", value: without / withDiffs, unit: "x" },
  ];
  if (!BASELINE) return figures;
  const value = baseline / withDiffs;
  return [...figures, { name: "the baseline, against it", value, unit: "x", atLeast: 5 }];
}

export default async function (): Promise<Figure[]> {
  await compile();
  const flags = ["--order", "fifo", "--gas-limit", "200000000", "--accounts", `${PER_BLOCK}`];
  const node = await startAnvil(flags);
  try {
    return await measure(await Chain.at(node.url));
  } finally {
    await node.stop();
  }
}
