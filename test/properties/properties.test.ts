import { expect } from "chai";
import { getCreateAddress } from "ethers";

import { passes, useProject } from "../hardhat3/support";
import { fixtureSuite } from "../support/fixture-suite";
import { fixture, hardhat, passesItsTests } from "../support/hardhat";
import { type RunningNode, startHardhatNode } from "../support/nodes";

const cwd = fixture("properties");
/** The first two contracts of Hardhat's first account. */
const [DESK, TOKEN] = [0, 1].map((nonce) =>
  getCreateAddress({ from: "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266", nonce }),
);

describe("properties", () => {
  fixtureSuite("on Hardhat 2", () => passesItsTests(cwd));

  describe("on Hardhat 3", () => {
    const root = useProject("properties", [
      "properties/contracts/Desk.sol",
      "properties/contracts/Token.sol",
      "properties/specs",
    ]);
    fixtureSuite("behave the same", () =>
      passes(root, ["mocha", "host.js", fixture("properties/test/properties.js")]),
    );
  });

  describe("with a node", () => {
    let node: RunningNode;
    before(async () => (node = await startHardhatNode(cwd)));
    after(() => node.stop());

    const backtest = (...args: string[]) =>
      hardhat(cwd, [
        ...["backtest", "--rpc-url", node.url, "--no-cache", "--adopter", DESK],
        ...["--from-block", "1", ...args],
      ]);

    it("are sent to it, and its history is backtested against them", async () => {
      await passesItsTests(cwd, ["--network", "node", "scenarios/node.js"], { NODE_URL: node.url });

      const twice = await backtest("--to-block", "latest", "--property", "specs/once.spec");
      expect(twice.status, twice.output).to.equal(2);
      expect(twice.stdout.match(/is forbidden/g)).to.have.length(1);
      expect(twice.stdout).to.match(/after +block \d+: desk\.claim\(1\)/);

      const refused = await backtest(
        "--to-block",
        "latest",
        "--property",
        "specs/withdrawals.spec",
      );
      expect(refused.status, refused.output).to.equal(2);
      expect(refused.stdout).to.include("amount = 13");

      const bound = await backtest(
        ...["--to-block", "latest", "--bind", `token=${TOKEN}`],
        ...["--property", "vars: Desk d, IERC20 token inv: n > 0 over token.transfer(to, n)"],
      );
      expect(bound.stdout, bound.output).to.include("n > 0 is false");

      const part = await backtest(
        "--to-block",
        "4",
        "--shard",
        "1/2",
        "--property",
        "specs/once.spec",
      );
      expect(part.output).to.include("once depends on earlier transactions");
    });
  });

  it("are in force from the config", async () => {
    const assertions = [{ every: "Desk", property: "specs/once.spec" }];
    const { output } = await hardhat(cwd, ["run", "scenarios/claim-twice.js"], {
      CREDIBLE: JSON.stringify({ assertions }),
    });
    expect(output).to.include("claimed once").and.include("Assertion once.spec failed");
  });
});
