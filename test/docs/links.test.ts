import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";

import { ROOT, run } from "../support/hardhat";
import { anchorsOf, linksOf, pages, read } from "./markdown";

describe("the manual", () => {
  const targetOf = (page: string, link: string) => {
    const [file, anchor] = link.split("#");
    return { file: file ? path.join(path.dirname(page), file) : page, anchor };
  };

  it("has no link to a file or a heading that does not exist", () => {
    const broken = pages().flatMap((page) =>
      linksOf(page)
        .filter((link) => {
          const { file, anchor } = targetOf(page, link);
          return (
            !fs.existsSync(path.join(ROOT, file)) || (anchor && !anchorsOf(file).includes(anchor))
          );
        })
        .map((link) => `${page}: ${link}`),
    );
    expect(broken).to.deep.equal([]);
  });

  it("has every page in the README's index", () => {
    const listed = linksOf("README.md").map((link) => targetOf("README.md", link).file);
    expect(pages().filter((page) => page !== "README.md" && !listed.includes(page))).to.deep.equal(
      [],
    );
  });

  it("has every page that the code names", async () => {
    const pattern = "docs/[a-z0-9/-]*\\.md";
    const { stdout } = await run("git", ["grep", "-oh", pattern, "src", "contracts"], ROOT);
    expect(stdout.split("\n").filter((page) => page && !pages().includes(page))).to.deep.equal([]);
  });

  it("keeps the README and the guide within 6,000 words", () => {
    const text = pages()
      .filter((page) => /^README|guide/.test(page))
      .map(read)
      .join(" ");
    expect(text.split(/\s+/).filter((word) => /\w/.test(word)).length).to.be.at.most(6000);
  });
});
