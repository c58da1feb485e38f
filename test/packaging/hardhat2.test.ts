import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";

import { fixture } from "../support/hardhat";
import { useEachTask } from "./each-task";
import { gitUrl, install, pack, pinned, succeed, useTemporaryFolder } from "./support";

describe("installed outside the checkout, on Hardhat 2", () => {
  const folder = useTemporaryFolder();
  const root = path.join(folder, "user");

  before(async () => {
    fs.mkdirSync(root);
    fs.writeFileSync(path.join(root, "package.json"), '{ "private": true }');
    await install(
      root,
      ["hardhat", "@nomicfoundation/hardhat-toolbox", "typescript", "solc"].map((name) =>
        pinned(name),
      ),
    );
  });

  /** Runs the tests of a fresh project in that language. */
  async function passes(language: string) {
    const project = path.join(root, language);
    fs.rmSync(project, { recursive: true, force: true });
    fs.cpSync(path.join(fixture("installed"), language), project, { recursive: true });
    fs.cpSync(path.join(fixture("neighbours"), "contracts"), path.join(project, "contracts"), {
      recursive: true,
    });
    fs.copyFileSync(fixture("npm-solc.js"), path.join(project, "npm-solc.js"));
    const bin = (name: string) => path.join(root, "node_modules", ".bin", name);
    expect((await succeed(bin("hardhat"), ["test"], project)).stdout).to.include("1 passing");
    if (language === "typescript") await succeed(bin("tsc"), ["--noEmit"], project);
  }

  const plugin = path.join(root, "node_modules", "hardhat-credible");

  async function installPlugin(source: string) {
    fs.rmSync(plugin, { recursive: true, force: true });
    await install(root, [source]);
  }

  describe("from npm pack", () => {
    before(async () => installPlugin(await pack(folder)));

    it("works in a JavaScript project", () => passes("javascript"));
    it("has all that its tasks need", async () => {
      const project = path.join(root, "tasks");
      fs.cpSync(path.join(fixture("installed"), "javascript"), project, { recursive: true });
      fs.copyFileSync(fixture("npm-solc.js"), path.join(project, "npm-solc.js"));
      const hardhat = path.join(root, "node_modules", ".bin", "hardhat");
      await succeed(hardhat, ["credible", "init"], project);
      await useEachTask(hardhat, project);
    });
    it("works and type-checks in a TypeScript project", () => passes("typescript"));
  });

  describe("from a git URL", () => {
    before(async () => installPlugin(await gitUrl(folder)));

    it("works in a JavaScript project", () => passes("javascript"));

    it("has built every entry with its types, Hardhat 3's too", () => {
      const files = JSON.stringify(require("../../package.json").exports).match(/dist\/[^"]+/g)!;
      expect(files.filter((file) => !fs.existsSync(path.join(plugin, file)))).to.deep.equal([]);
    });
  });
});
