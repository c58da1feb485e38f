const assert = require("node:assert/strict");

const { expect } = require("chai");
const { credible, viem } = require("hardhat");

require("hardhat-credible/chai");

describe("with viem", () => {
  afterEach(() => credible.clear());

  it("a contract's own revert is no violation", async () => {
    const shop = await viem.deployContract("Shop");
    await credible.register({ adopter: shop, check() {} });
    await assert.rejects(async () => expect(shop.write.refuse()).to.violate(), /by itself/);
  });

  it("an error of the plugin is thrown on, though viem calls it a revert", async () => {
    const cause = await credible.setMode("no mode").catch((error) => error);
    const wrapped = new Error('The contract function "refuse" reverted.', { cause });
    await assert.rejects(
      async () => expect(Promise.reject(wrapped)).not.to.passAssertions(),
      (error) => error === wrapped,
    );
  });

  it("a check reads a viem contract, and the matchers see through viem's errors", async () => {
    const shop = await viem.deployContract("Shop");
    const check = async ({ post }) => (await post.read(shop, "price")) < 10n;
    await credible.register({
      adopter: shop,
      label: "cheap",
      check,
      triggers: [{ type: "call", fn: "setPrice" }],
    });
    await expect(shop.write.setPrice([9n])).to.passAssertions("cheap");
    await expect(shop.write.setPrice([10n])).to.violate("cheap");
  });
});
