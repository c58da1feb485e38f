import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";

import { expect } from "chai";

import { readCorpusFile } from "../../src/fuzz/case-file/format";
import { fixtureSuite } from "../support/fixture-suite";
import { hardhat, passesItsTests } from "../support/hardhat";
import { startAnvil } from "../support/nodes";
import { useProjectCopy } from "../support/project-copy";

describe("the fuzzer", () => {
  const project = useProjectCopy("fuzz", "tests");
  const fuzz = (args: string, env = {}) =>
    hardhat(project, ["credible", "fuzz", ...args.split(" ")], env);

  fixtureSuite("passes the tests that use it from code", () => passesItsTests(project));

  it("exits with 2 for a violation, and prints a command that replays it years later", async () => {
    const found = await fuzz("setups/lender.ts --seed 3");
    expect(found.status, found.output).to.equal(2);
    expect(found.stderr).to.include("Fuzzing");
    const step = "2. alice calls Lender.borrow(amount: 1337420000000000000000)";
    expect(found.stdout).to.include(step).and.include("Paid more than the debt");
    expect(found.stdout).to.include('it("is stopped by FairLoans.paysWhatIsOwed"');
    expect(found.stdout).to.match(/^Lender\.borrow\(uint256\) +\d+ +\d+$/m);
    expect(found.stdout).to.match(/^FairLoans\.paysWhatIsOwed +\d+ +[\d,]+ +300,000$/m);

    const [, command, file] = /npx hardhat credible fuzz (.* --replay (.*))/.exec(found.stdout)!;
    expect(JSON.parse(fs.readFileSync(path.join(project, file), "utf8")).version).to.equal(1);
    const replayed = await fuzz(command, { INITIAL_DATE: "2040-01-01" });
    expect(replayed.status, replayed.output).to.equal(2);
    expect(replayed.stdout).to.include(step);
  });

  it("exits with 0 when it finds nothing, and shows hints the sequence's state on anvil", async () => {
    const anvil = await startAnvil();
    try {
      const { status, stdout, output } = await fuzz(
        "setups/reader.js --network node --seed 1 --runs 5 --depth 8",
        { NODE_URL: anvil.url },
      );
      expect(status, output).to.equal(0);
      expect(stdout).to.match(/^puzzles\.confirm\S+ +[1-9]\d+ +0$/m);
      expect(stdout).to.match(/No violation in 5 runs .* Seed: 1/);
    } finally {
      await anvil.stop();
    }
  });

  it("replays a case that the first release saved", async () => {
    const { status, stdout, output } = await fuzz(
      "setups/treasury.mjs --replay released-case.json",
    );
    expect(status, output).to.equal(2);
    expect(stdout).to.include("4. sender0 calls Treasury.sweep()");
  });

  it("shares its runs among workers, and reports what they have found once", async () => {
    const { status, stdout, output } = await fuzz(
      "setups/locks.js --seed 1 --runs 151 --workers 2 --keep-going --no-attackers",
    );
    expect(status, output).to.equal(2);
    expect(stdout).to.include("Found 3 distinct violations in 151 runs");
  });

  it("prints the whole of a report that is longer than a pipe holds", async () => {
    const setup = `module.exports = require("./setups/puzzles").puzzles(
      { tick: {} },
      { label: "x".repeat(200_000), check() {} },
    );`;
    fs.writeFileSync(path.join(project, "long.js"), setup);
    const { stdout } = await fuzz("long.js --runs 1 --seed 1");
    expect(stdout.length).to.be.above(400_000);
    expect(stdout.endsWith("Seed: 1\n")).to.equal(true);
  });

  it("fails when a worker's set-up does", async () => {
    const setup = `module.exports = (hre) => {
      if (process.send) throw new Error("Not in a worker");
      return require("./setups/locks")(hre);
    };`;
    fs.writeFileSync(path.join(project, "fickle.js"), setup);
    const { status, stderr } = await fuzz("fickle.js --workers 2");
    expect(status).to.equal(1);
    expect(stderr).to.include("A worker failed: The set-up failed: Not in a worker");
  });

  it("reports on Ctrl-C, and leaves only whole files in the corpus", async () => {
    // The signal comes while the first file of the corpus is being written.
    const setup = `module.exports = (hre) => {
      const fs = require("node:fs");
      const { fsync } = fs;
      fs.fsync = (...args) => {
        fs.fsync = fsync;
        process.kill(process.pid, "SIGINT");
        setTimeout(fsync, 200, ...args);
      };
      return require("./setups/exploitable").sound(hre);
    };`;
    fs.writeFileSync(path.join(project, "interrupted.js"), setup);
    const { status, stdout, output } = await fuzz("interrupted.js --time 600 --corpus corpus");
    expect(status, output).to.equal(1);
    expect(stdout).to.include("Interrupted, with no violation");
    const names = fs.readdirSync(path.join(project, "corpus"));
    expect(names.length).to.be.above(0);
    for (const name of names) {
      expect(name).to.match(/^[\da-f]{16}\.json$/);
      await readCorpusFile(path.join(project, "corpus", name));
    }
  });

  it("exits with 1 for an option that is no number", async () => {
    const { status, stderr } = await fuzz("setups/tickets.js --runs many");
    expect(status).to.equal(1);
    expect(stderr).to.match(/--runs must be a whole number .* not 'many'/);
  });

  it("does not even load a set-up on a network that is not for development", async () => {
    const server = http.createServer(async (request, response) => {
      const { id, method } = JSON.parse(Buffer.concat(await request.toArray()).toString());
      const answer =
        method === "web3_clientVersion"
          ? { result: "Geth/v1.16.0" }
          : method === "eth_chainId"
            ? { result: "0x1" }
            : { error: { code: -32601, message: "Method not found" } };
      response.end(JSON.stringify({ jsonrpc: "2.0", id, ...answer }));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    fs.writeFileSync(path.join(project, "loud.js"), 'console.log("It was loaded.");');
    try {
      const { status, output } = await fuzz("loud.js --network node", {
        NODE_URL: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
      });
      expect(status).to.equal(1);
      expect(output).to.include("is not a development network").and.not.include("It was loaded.");
    } finally {
      server.close();
    }
  });
});
