import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";

import { fixture, hardhat, passesItsTests } from "../support/hardhat";

const CONFIG = `
require("@nomicfoundation/hardhat-ethers");
require("hardhat-credible");
module.exports = {
  solidity: require("../npm-solc"),
  paths: { sources: "src/main" },
  mocha: { timeout: 600_000 },
};
`;

describe("credible init", () => {
  const root = fixture(".init-trial");
  const test = path.join(root, "test", "ExampleVaultAssertion.js");
  const remove = () => fs.rmSync(root, { recursive: true, force: true });

  before(async () => {
    remove();
    fs.mkdirSync(root);
    fs.writeFileSync(path.join(root, "hardhat.config.js"), CONFIG);
    const { output } = await hardhat(root, ["credible", "init"]);
    expect(output.match(/^created/gm), output).to.have.length(3);
    expect(output).to.include("credible: { library: 2 }");
  });
  after(remove);

  it("adds an assertion and a test that passes", async () => {
    const { stdout } = await passesItsTests(root);
    expect(stdout).to.match(/staysSolvent +2 +1 /);
  });

  it("overwrites nothing", async () => {
    fs.writeFileSync(test, "// Mine");
    const { status, output } = await hardhat(root, ["credible", "init"]);
    expect([status, output.match(/^kept/gm)?.length]).to.deep.equal([0, 3]);
    expect(fs.readFileSync(test, "utf8")).to.equal("// Mine");
  });
});
