import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";

import { hardhat3, node22, useProject } from "../hardhat3/support";
import { fixture, hardhat } from "../support/hardhat";
import { useEachTask } from "./each-task";
import { install, pack, pinned, succeed, useTemporaryFolder } from "./support";

const TOOLBOXES = {
  "@nomicfoundation/hardhat-toolbox-mocha-ethers": ["@types/chai@5", "@types/mocha@10"],
  "@nomicfoundation/hardhat-toolbox-viem": [],
};

describe("installed outside the checkout, on Hardhat 3", () => {
  const folder = useTemporaryFolder();
  const env = { ...node22.env, SOLC: require.resolve("solc/soljson.js") };
  let tarball: string;

  before(async () => (tarball = await pack(folder)));

  for (const [toolbox, types] of Object.entries(TOOLBOXES)) {
    it(`has no peer conflict with ${toolbox}, whose example runs and type-checks`, async () => {
      const root = path.join(folder, path.basename(toolbox));
      const config = path.join(root, "hardhat.config.ts");
      fs.cpSync(fixture("hardhat3/installed"), root, { recursive: true });
      fs.writeFileSync(config, fs.readFileSync(config, "utf8").replace("TOOLBOX", toolbox));
      fs.writeFileSync(path.join(root, "package.json"), '{ "private": true, "type": "module" }');
      const packages = ["hardhat", toolbox, "typescript"].map((name) =>
        pinned(name, node22.FIXTURES),
      );
      await install(root, [...packages, "@types/node@22", ...types, tarball], env);

      const run = (program: string, ...args: string[]) =>
        succeed(path.join(root, "node_modules", ".bin", program), args, root, env);
      await run("hardhat", "credible", "init");
      expect((await run("hardhat", "test")).stdout).to.match(/2 passing[^]*staysSolvent +2 +1 /);
      await run("tsc");
      if (toolbox.endsWith("ethers"))
        await useEachTask(path.join(root, "node_modules", ".bin", "hardhat"), root, env);
    });
  }
});

describe("the wrong entry", () => {
  const root = useProject("entries", []);

  it("says which to use on Hardhat 3", async () => {
    const config =
      'import credible from "hardhat-credible"; export default { plugins: [credible] };';
    fs.writeFileSync(path.join(root, "hardhat.config.js"), config);
    const { status, stderr } = await hardhat3(root, ["build"]);
    expect(stderr).to.match(/^Error in .* import credible from "hardhat-credible\/hardhat3"/);
    expect(status).to.equal(1);
  });

  it("says which to use on Hardhat 2", async () => {
    const project = fixture(".wrong-entry");
    fs.mkdirSync(project, { recursive: true });
    try {
      const config = 'require("hardhat-credible/hardhat3");';
      fs.writeFileSync(path.join(project, "hardhat.config.js"), config);
      const { status, stderr } = await hardhat(project, ["compile"]);
      expect(stderr).to.match(/^Error in .* write require\("hardhat-credible"\)/);
      expect(status).to.equal(1);
    } finally {
      fs.rmSync(project, { recursive: true });
    }
  });
});
