// Follows each page of the guide as a reader would: it saves the files and runs the commands.
import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";

import { fixture, hardhat } from "../support/hardhat";
import { type RunningNode, startHardhatNode } from "../support/nodes";
import { type Block, blocksOf, linksOf, pages } from "./markdown";

/** In the order of the README's table, which is the order that a reader takes. */
const PAGES = [
  ...new Set(linksOf("README.md").filter((link) => /^docs\/guide\/.*\.md$/.test(link))),
];
const project = fixture(".guide-examples");

/** No compiler is downloaded, and the node listens on any free port. */
const ADJUSTMENTS = `
require("../npm-solc");
module.exports.mocha = { timeout: 600_000 };
module.exports.networks = { localhost: { url: process.env.NODE_URL ?? "http://127.0.0.1:1" } };
`;

function save({ file, text }: Block) {
  const target = path.join(project, file!);
  fs.mkdirSync(path.dirname(target), { recursive: true });
  fs.writeFileSync(target, file === "hardhat.config.js" ? text + ADJUSTMENTS : text);
}

/** The shown lines must come in that order. "…" stands for any text, and other lines may be left out. */
function expectShown(shown: string[], output: string) {
  const lines = output.split("\n").map((line) => line.trimEnd());
  let next = 0;
  for (const line of shown.filter((each) => !["", "…"].includes(each.trim()))) {
    const parts = line.split("…").map((part) => part.replace(/[.*+?^${}()|[\]\\]/g, "\\$&"));
    const pattern = new RegExp(`^${parts.join(".*")}$`);
    const at = lines.findIndex((each, index) => index >= next && pattern.test(each));
    expect(at, `The guide shows\n${line}\nbut the output is\n${output}`).to.not.equal(-1);
    next = at + 1;
  }
}

describe("the guide's examples", () => {
  before(() => fs.rmSync(project, { recursive: true, force: true }));
  after(() => fs.rmSync(project, { recursive: true, force: true }));

  it("are all in the README's table", () => {
    expect(PAGES).to.have.members(pages().filter((each) => each.includes("guide")));
  });

  /** Of the last test, only what was compiled is kept. */
  beforeEach(() => {
    for (const name of fs.existsSync(project) ? fs.readdirSync(project) : [])
      if (!["artifacts", "cache"].includes(name))
        fs.rmSync(path.join(project, name), { recursive: true });
  });

  for (const [at, page] of PAGES.entries()) {
    it(`run as ${page} shows them`, async () => {
      // A reader still has the files of the earlier pages, and their last config.
      for (const block of PAGES.slice(0, at).flatMap(blocksOf)) if (block.file) save(block);
      let node: RunningNode | undefined;
      let commands = 0;
      try {
        for (const block of blocksOf(page)) {
          if (block.file) save(block);
          if (block.language !== "console") continue;
          for (const session of block.text.split(/^\$ npx hardhat /m).slice(1)) {
            const [command, ...shown] = session.split("\n");
            if (command === "node") {
              node = await startHardhatNode(project);
              continue;
            }
            const { output } = await hardhat(
              project,
              command.split(" "),
              node && { NODE_URL: node.url },
            );
            if (process.env.PRINT_GUIDE) console.log(`$ npx hardhat ${command}\n${output}`);
            else expect(shown.join("").trim(), `the output of ${command}`).to.not.equal("");
            expectShown(shown, output);
            commands++;
          }
        }
      } finally {
        await node?.stop();
      }
      expect(commands).to.be.above(0);
    });
  }
});
