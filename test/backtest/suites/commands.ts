import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";

import { HARDHAT, hardhat } from "../../support/hardhat";
import { PROJECT } from "../support/chain";
import { type Faults, replyWith, rpcError, STATE, withProxy } from "../../support/proxy";
import { outline, replay } from "../support/backtest";
import type { TestNodes } from "../support/test-nodes";

const NOBODY = `0x${"11".repeat(20)}`;

const readJson = (file: string) => JSON.parse(fs.readFileSync(file, "utf8"));

export function commands(nodes: TestNodes) {
  function vaultFlags({ vault, dial, range } = nodes.anvil) {
    return [
      ...["backtest", "--assertion", "VaultAssertion", "--adopter", String(vault.target)],
      ...["--args", JSON.stringify([dial.target])],
      ...["--from-block", String(range.fromBlock), "--to-block", String(range.toBlock)],
    ];
  }
  function fromCode(options = {}) {
    const { vault, assertions } = nodes.anvil;
    return replay(nodes.anvil, {
      assertions: [{ ...assertions[0], adopter: vault.target }],
      ...options,
    });
  }

  it("explains each violation, exits with 2, and writes what the API gives", async () => {
    const folder = nodes.folder();
    const [json, html] = ["new/report.json", "report.html"].map((it) => path.join(folder, it));
    const { status, stdout, stderr, output } = await hardhat(PROJECT, [
      ...vaultFlags(),
      ...["--rpc-url", `${nodes.anvil.url}/?key=s3cretKey`, "--cache-dir", folder],
      ...["--json", json, "--html", html],
    ]);
    assert.equal(status, 2, output);
    const report = readJson(json);
    assert.deepEqual(report, await fromCode({ cache: folder }));

    const page = fs.readFileSync(html, "utf8");
    const violations = outline(report).filter(({ result }) => result === "assertionFailed");
    assert.equal(violations.length, 4);
    for (const { hash, blockNumber, index, reason } of violations) {
      const heading = `assertionFailed ${hash} \\(block ${blockNumber}, index ${index}\\)`;
      assert.match(stdout, new RegExp(`${heading}\\n[^]*${reason}`));
      assert.match(page, new RegExp(`<details id="${hash}"[^]*${reason}`));
    }
    for (const text of [stdout, page]) assert.match(text, /Router\.run\(.*\n.*Vault\.sweep\(/);
    assert.match(stdout, /Discovery: trace_filter\n {2}success +2 /);
    assert.match(stderr, /^Replayed 6\/6 blocks \(100%\)$/m);
    assert.doesNotMatch(output + page + JSON.stringify(report), /s3cretKey/);
  });

  it("takes the config's assertions and an unwell --network, and exits with 0", async () => {
    const { url, pair, range } = nodes.hardhat;
    const statuses = [502, 429, 503];
    const request: Faults["request"] = ([{ method }], response) =>
      method === "eth_getBalance" && statuses.length > 0 && replyWith(response, statuses.pop()!);
    const flags = ["--end-block", String(range.fromBlock + 1), "--block-range", "2", "--no-cache"];
    const { status, output } = await withProxy(url, { request }, (proxy) =>
      hardhat(PROJECT, ["backtest", "--network", "node", ...flags], {
        NODE_URL: proxy.url,
        BACKTEST_PAIR: pair.target,
        BACKTEST_VAULT: [NOBODY, NOBODY].join(),
      }),
    );
    assert.equal(status, 0, output);
    assert.match(output, /Discovery: replay of whole blocks\n {2}success +2 .*\n {2}skipped +1 /);
    assert.deepEqual(output.match(/^.* never ran\.$/gm), [
      `Warning: VaultAssertion on ${NOBODY} never ran.`,
    ]);
    assert.deepEqual(statuses, []);
  });

  it("keeps a key without digits that --network's provider echoes out of the output and the reports", async () => {
    const key = "abcdefghijKLMNOPQRSTU";
    const folder = nodes.folder();
    const [json, html] = ["report.json", "report.html"].map((it) => path.join(folder, it));
    const call: Faults["call"] = ({ method }) =>
      method === "eth_getStorageAt" && rpcError(-32602, `The key ${key} has expired`);
    const flags = ["--network", "node", "--no-cache", "--json", json, "--html", html];
    const { output } = await withProxy(nodes.anvil.url, { call }, ({ url }) =>
      hardhat(PROJECT, [...vaultFlags(), ...flags], { NODE_URL: `${url}/v2/${key}` }),
    );
    for (const text of [output, ...[json, html].map((file) => fs.readFileSync(file, "utf8"))]) {
      assert.match(text, /The key \*\*\* has expired/);
      assert.doesNotMatch(text, new RegExp(`${key}|archive node`));
    }
  });

  for (const signal of ["SIGINT", "SIGKILL"] as const) {
    it(`fetches only the blocks that are missing after ${signal}`, async () => {
      const { url, range } = nodes.anvil;
      const cache = nodes.folder();
      const json = path.join(cache, "report.json");
      let child: ReturnType<typeof spawn>;
      // Blocks are loaded three ahead, so the first is done when the fourth is asked for.
      const request: Faults["request"] = ([{ method, params }]) =>
        method === "eth_getBlockReceipts" &&
        Number(params[0]) === range.fromBlock + 3 &&
        child.kill(signal);
      const [status] = await withProxy(url, { request }, (proxy) => {
        const flags = ["--rpc-url", proxy.url, "--cache-dir", cache, "--json", json];
        const only = ["--discovery", "replay", "--fn", "holdsNoEther"];
        const env = { ...process.env, TMPDIR: cache };
        const args = [HARDHAT, ...vaultFlags(), ...flags, ...only];
        child = spawn(process.execPath, args, { cwd: PROJECT, env, stdio: "ignore" });
        return once(child, "close");
      });
      assert.deepEqual(
        fs.readdirSync(cache).filter((name) => name.startsWith("backtest-")),
        [],
      );
      if (signal === "SIGKILL") assert.equal(fs.existsSync(json), false);
      else {
        const { complete, stopReason, transactions } = readJson(json);
        assert.deepEqual([status, complete], [1, false]);
        assert.match(stopReason, /interrupted/);
        assert.equal(transactions[0].blockNumber, range.fromBlock);
      }

      await withProxy(url, {}, async (proxy) => {
        const assertions = [{ ...nodes.anvil.assertions[0], fn: "holdsNoEther" }];
        const report = await fromCode({
          rpcUrl: proxy.url,
          cache,
          assertions,
          discovery: "replay",
        });
        assert.equal(report.summary.assertionFailed, 1);
        const reads = proxy.calls.filter(({ method }) => STATE.test(method));
        const blocks = new Set(reads.map(({ params }) => Number(params.at(-1)) + 1));
        assert.deepEqual([blocks.has(range.fromBlock), blocks.has(range.toBlock)], [false, true]);
      });
    });
  }

  it("merges the reports of shards, with the exit status of the whole", async () => {
    const folder = nodes.folder();
    const [first, second, merged] = ["1", "2", "all"].map((it) => path.join(folder, `${it}.json`));
    fs.writeFileSync(first, JSON.stringify(await fromCode({ shard: "1/2", cache: folder })));
    fs.writeFileSync(second, JSON.stringify(await fromCode({ shard: "2/2", cache: folder })));
    const finished = await hardhat(PROJECT, ["backtest-merge", second, first, "--json", merged]);
    assert.equal(finished.status, 2, finished.output);
    assert.deepEqual(readJson(merged), await fromCode({ cache: folder }));
  });

  it("backtests the in-process network through hre.credible, with enableRip7212", async () => {
    const script = ["run", "scripts/in-process.js"];
    const { status, output } = await hardhat(PROJECT, script, { BACKTEST_RIP7212: "1" });
    assert.equal(status, 0, output);
    assert.match(output, /^success assertionFailed$/m);
  });
}
