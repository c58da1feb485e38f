import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import os from "node:os";
import path from "node:path";
import { text } from "node:stream/consumers";

import { fixtureSuite } from "../support/fixture-suite";
import { fixture, hardhat, passesItsTests } from "../support/hardhat";
import { type RunningNode, startAnvil } from "../support/nodes";

const PROJECT = fixture("batch");

describe("the batch commands", () => {
  fixtureSuite("work on a real Safe, Governor and timelock", async () => {
    await passesItsTests(PROJECT);
  });

  describe("over JSON-RPC", () => {
    let folder: string, source: string, out: string, liveUrl: string;
    let chain: RunningNode, fork: RunningNode, live: http.Server;

    const post = (url: string, body: string) =>
      fetch(url, { method: "POST", body, headers: { "content-type": "application/json" } });
    const batch = (url: string, ...args: string[]) =>
      hardhat(PROJECT, ["batch", ...args, "--network", "node"], { NODE_URL: url });
    const exportTo = (url: string) =>
      batch(url, "export", source, "--format", "safe", "--out", out);

    before(async () => {
      folder = fs.mkdtempSync(path.join(os.tmpdir(), "batch-"));
      [source, out] = [path.join(folder, "batch.yaml"), path.join(folder, "safe.json")];
      const yaml = `\ufefffrom: 0x${"11".repeat(20)}\r\nsteps:\r\n  - assert: { chainId: 1 }\r\n`;
      fs.writeFileSync(source, yaml, "utf16le");

      chain = await startAnvil(["--chain-id", "1"]);
      fork = await startAnvil(["--fork-url", chain.url, "--no-storage-caching"]);
      // The same chain, as a node that does not own up to being for development.
      live = http.createServer(async (request, response) => {
        const answer = await (await post(chain.url, await text(request))).text();
        response
          .setHeader("content-type", "application/json")
          // A busy client could reuse an idle connection just as this server drops it.
          .setHeader("connection", "close")
          .end(answer.replace(/"anvil\//, '"Geth/'));
      });
      await once(live.listen(0, "127.0.0.1"), "listening");
      liveUrl = `http://127.0.0.1:${(live.address() as AddressInfo).port}`;
    });

    after(async () => {
      live.close();
      await Promise.all([chain.stop(), fork.stop()]);
      fs.rmSync(folder, { recursive: true });
    });

    it("do not take code that was deployed on a fork for the chain's own", async () => {
      assert.equal((await batch(fork.url, "deploy")).status, 0);
      const { status, stderr } = await exportTo(fork.url);
      assert.match(stderr, /no code on chain 1 before the fork, so every check would pass/);
      assert.deepEqual([status, fs.existsSync(out)], [1, false]);
    });

    it("refuse a live chain without the contract, and serve it after a deployment", async () => {
      const refused = await batch(liveUrl, "simulate", source);
      assert.match(refused.stderr, /no code on chain 1, so every check would pass/);
      assert.equal(refused.status, 1);

      assert.match((await batch(liveUrl, "deploy")).stdout, /^Deployed/);
      const simulated = await batch(liveUrl, "simulate", source);
      assert.match(simulated.stdout, /ran on the network's own code/);
      assert.equal(simulated.status, 0);
      assert.equal((await exportTo(liveUrl)).stderr, "");
      assert.equal(JSON.parse(fs.readFileSync(out, "utf8")).chainId, "1");
    });

    it("exit with 1 when a check fails", async () => {
      fs.writeFileSync(source, `from: 0x${"11".repeat(20)}\nsteps: [assert: { chainId: 2 }]`);
      const { status, stdout } = await batch(chain.url, "simulate", source);
      assert.match(stdout, /Step 1 fails \(.*batch\.yaml:2: steps\[0\]\): EQ_CHAIN/);
      assert.equal(status, 1);
    });
  });
});
