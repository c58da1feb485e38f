const { expect } = require("chai");
const { credible, viem } = require("hardhat");

require("hardhat-credible/chai");

describe("with viem", () => {
  after(() => credible.clear());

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
