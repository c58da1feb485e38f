import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";

import {
  connect,
  deployCounter,
  FIRST_ACCOUNT,
  FIRST_CONTRACT,
  post,
  request,
} from "../enforcer/support";
import { fixtureSuite } from "../support/fixture-suite";
import { fixture } from "../support/hardhat";
import { type RunningNode, start, startAnvil } from "../support/nodes";
import { CLI, configured, hardhat3, node22, passes, succeeds, useProject } from "./support";

const NOBODY = `0x${"77".repeat(20)}`;
const SECRET = "s3cr3t-k3y-0f-the-n0de";

describe("other networks, on Hardhat 3", () => {
  const root = useProject("networks", ["enforcement/contracts"]);
  const remote = (url: string) => ({ FIXTURE_MODULE: "./configs/remote.js", NODE_URL: url });
  const startNode = (assertion: string) =>
    start(
      node22.executable,
      [CLI, "node", "--hostname", "127.0.0.1", "--port", "0"],
      root,
      configured({
        credible: { assertions: [{ adopter: FIRST_ACCOUNT, assertion, args: [500] }] },
      }),
    );

  describe("hardhat node", () => {
    let node: RunningNode;
    before(async () => (node = await startNode("AtMost")));
    after(() => node?.stop());

    it("compiles and holds the config's assertions", async () => {
      const { result } = await post(node.url, request("credible_list"));
      expect(result.map(({ adopter }: any) => adopter)).to.deep.equal([FIRST_ACCOUNT]);
    });

    it("is managed by a script, and then judges every client", async () => {
      const args = ["run", "scenarios/manage-node.js", "--network", "remote"];
      await succeeds(root, args, remote(node.url));
      // set(101), which the script's assertion forbids
      const data = `0x60fe47b1${(101).toString(16).padStart(64, "0")}`;
      const send = request("eth_sendTransaction", [{ to: FIRST_CONTRACT, data }]);
      const { error } = await post(node.url, send);
      expect(error.code).to.equal(3);
      expect(error.data)
        .to.match(/^0x08c379a0/)
        .and.include(Buffer.from("Too high").toString("hex"));
    });

    it("gives a violation to ethers' matchers as a revert", () =>
      passes(
        root,
        ["scenarios/coverage.js", "--grep", "as it does without", "--network", "remote"],
        remote(node.url),
      ));

    it("gives a violation to viem's assertions as a revert", () =>
      passes(root, ["nodejs", "--network", "remote"], { ...remote(node.url), CLIENT: "viem" }));

    it("gives the plugin's other errors in words", async () => {
      const once = { adopter: FIRST_CONTRACT, assertion: "AtMost", args: [7] };
      await post(node.url, request("credible_once", [once]));
      const { error } = await post(node.url, request("eth_sendTransaction", [{ to: NOBODY }]));
      expect(error.code).to.equal(-32000);
      expect(error.message).to.include("none of its functions ran");
    });

    it("finds an assertion that was compiled after it started", async () => {
      const folder = path.join(root, "artifacts", "contracts");
      const [built] = fs
        .readdirSync(folder, { recursive: true, encoding: "utf8" })
        .filter((file) => path.basename(file) === "AtMost.json");
      const artifact = JSON.parse(fs.readFileSync(path.join(folder, built), "utf8"));
      const later = path.join(folder, path.dirname(built), "Later.json");
      fs.writeFileSync(later, JSON.stringify({ ...artifact, contractName: "Later" }));
      try {
        const options = { adopter: FIRST_CONTRACT, assertion: "Later", args: [9] };
        const { result, error } = await post(node.url, request("credible_register", [options]));
        expect(result?.label, error?.message).to.equal("Later");
      } finally {
        fs.rmSync(later);
      }
    });

    it("does not start with an assertion that does not load", async () => {
      const error = await startNode("Missing").then(({ stop }) => stop(), String);
      expect(error).to.include("credible.assertions[0]").and.include("no artifact named");
    });
  });

  describe("a node without the plugin", () => {
    let anvil: RunningNode;
    before(async () => (anvil = await startAnvil()));
    after(() => anvil.stop());

    fixtureSuite("is guarded from this process, which signs with its own keys", () =>
      passes(
        root,
        [
          ...["mocha", "--network", "signing", "host.js", "scenarios/remote.js"],
          fixture("enforcement/scenarios/remote.js"),
        ],
        remote(anvil.url),
      ),
    );
  });

  describe("a node with a history", () => {
    let anvil: RunningNode;

    before(async () => {
      await succeeds(root, ["build"]);
      anvil = await startAnvil();
      const provider = connect(anvil.url);
      const counter = await deployCounter(root, await provider.getSigner());
      for (const value of [5, 50]) await (await counter.set(value)).wait();
      provider.destroy();
    });
    after(() => anvil?.stop());

    it("is backtested by a configuration variable, whose value is never shown", async () => {
      const args = [
        ...["backtest", "--network", "remote", "--json", "report.json", "--retries", "0"],
        ...["--assertion", "AtMost", "--args", "[10]", "--adopter", FIRST_CONTRACT],
        ...["--from-block", "1", "--to-block", "latest"],
      ];
      const found = await hardhat3(root, args, remote(`${anvil.url}/?key=${SECRET}`));
      expect(found.status, found.output).to.equal(2);
      const report = fs.readFileSync(path.join(root, "report.json"), "utf8");
      expect(JSON.parse(report).summary).to.include({ assertionFailed: 1, replayFailure: 0 });
      const lost = await hardhat3(root, args, remote(`${anvil.url}/${SECRET}`));
      expect([found.status, lost.status]).to.not.include(0);
      expect(found.output + report + lost.output).to.not.include(SECRET);
    });
  });

  it("judges under --coverage, and takes no probe for a read of the chain", async () => {
    const { output } = await passes(root, ["--coverage", "scenarios/coverage.js"]);
    expect(output).to.not.include("reads the chain");
  });
});
