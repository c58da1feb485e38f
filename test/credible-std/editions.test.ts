import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";

import { resolveConfig } from "../../src/api/config";
import { replacementOf, SHIPPED_STD } from "../../src/project/library/edition";
import { withEditionHint } from "../../src/project/library/edition-hint";
import { configured, hardhat3, layOut, projectPath } from "../hardhat3/support";
import { fixture, hardhat } from "../support/hardhat";

const HEADER = "// SPDX-License-Identifier: MIT\npragma solidity ^0.8.13;\n";
const BASE = "protection/vault/ERC4626BaseAssertion.sol";
const SWAPS = "credible-std/protection/swaps/examples/CowSettlementAssertion.sol";

/** An assertion that gives the vault base these arguments, and a Solidity test that creates it. */
const guard = (args: string, body = "") => `${HEADER}
import {ERC4626BaseAssertion} from "credible-std/${BASE}";
contract Guard is ERC4626BaseAssertion(${args}) { function triggers() external view override { ${body} } }
contract GuardTest { function test_deploys() public { new Guard(); } }
`;
const [FIRST, SECOND] = ["address(1)", "address(1), address(2)"];

function write(file: string, text: string) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}

describe("the editions of credible-std", () => {
  const [root2, root3] = [fixture(".editions-trial"), projectPath("editions")];
  const remove = (folder: string) => fs.rmSync(folder, { recursive: true, force: true });

  beforeEach(() => {
    remove(root2);
    write(
      path.join(root2, "hardhat.config.js"),
      `require("hardhat-credible");
      module.exports = { solidity: require("../npm-solc"), ...JSON.parse(process.env.FIXTURE_CONFIG) };`,
    );
    remove(path.join(layOut("editions", []), "contracts"));
  });
  after(() => [root2, root3].forEach(remove));

  for (const [name, root, cli, file, command] of [
    ["Hardhat 2", root2, hardhat, "contracts/Guard.sol", ["compile"]],
    ["Hardhat 3", root3, hardhat3, "contracts/Guard.sol", ["build", "--no-tests"]],
    ["credible test", root2, hardhat, "assertions/test/Guard.t.sol", ["credible", "test"]],
  ] as const) {
    const build = (library?: number) =>
      cli(root, [...command], configured({ credible: { library } }));

    it(`name the setting for Phylax's vault base, and compile it once it is set, under ${name}`, async () => {
      write(path.join(root, file), guard(SECOND));
      const failed = await build();
      expect(failed.status).to.not.equal(0);
      expect(failed.output).to.match(/Wrong argument count[^]*Set `credible: \{ library: 2 \}`/);
      const cured = await build(2);
      expect(cured.status, cured.output).to.equal(0);
    });

    it(`say how to get a file that they lack, under ${name}`, async () => {
      write(path.join(root, file), `${HEADER}import "${SWAPS}";`);
      const { status, output } = await build();
      expect(status).to.not.equal(0);
      expect(output).to.include(
        `${file} imports "${SWAPS}", which the credible-std of hardhat-credible does not have`,
      );
      expect(output).to.include("credible-std/=lib/credible-std/src/");
    });
  }

  it("leave a project's own copy alone", () => {
    const own = path.join(root2, "credible-std");
    fs.cpSync(SHIPPED_STD, own, { recursive: true });
    expect(replacementOf(path.join(own, BASE), 2)).to.equal(undefined);
    expect(replacementOf(path.join(SHIPPED_STD, BASE), 2)).to.include("./v2/");
  });

  it("are 1 by default, and 1 or 2 by choice", () => {
    expect(resolveConfig().library).to.equal(1);
    expect(() => resolveConfig({ library: "2" as never })).to.throw(/library must be one of 1, 2/);
  });

  describe("hint", () => {
    /** The text of the errors of a source under edition 2. */
    async function errorsOf(source: string) {
      const solc = require("solc");
      const compile = async (input: object) => JSON.parse(solc.compile(JSON.stringify(input)));
      const sources = { "Guard.sol": { content: source } };
      for (const name of fs.readdirSync(SHIPPED_STD, { recursive: true, encoding: "utf8" })) {
        if (!name.endsWith(".sol") || /Test|lending|safe|perpetual|anomaly/.test(name)) continue;
        const file = path.join(SHIPPED_STD, name);
        const content = replacementOf(file, 2) ?? fs.readFileSync(file, "utf8");
        sources[`credible-std/${name.replaceAll(path.sep, "/")}`] = { content };
      }
      const input = { language: "Solidity", sources };
      const hinted = await withEditionHint((await compile(input)).errors, input, 2, compile);
      return hinted.map(({ formattedMessage }) => formattedMessage).join("");
    }

    it("at edition 1 for code that is written for it, even beside another mistake", async () => {
      expect(await errorsOf(guard(FIRST, "uint8 x = 256;"))).to.include("library: 1");
    });

    it("at nothing for a mistake that neither edition cures", async () => {
      // Edition 1 would stop earlier, since it has no `asset`, and so never reach the mistake.
      for (const body of ["uint8 x = 256;", "asset; uint8 x = 256;"])
        expect(await errorsOf(guard(SECOND, body)))
          .to.include("TypeError")
          .and.not.include("library:");
    });
  });
});
