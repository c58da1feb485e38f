const { ethers, credible, expect } = require("../../host");

/** Two passing runs of staysLow and one violation, and three runs of a check that never fails. */
module.exports = (name) =>
  it(`visits the shop a ${name} time`, async () => {
    const shop = await ethers.deployContract("Shop");
    await credible.register({ adopter: shop, assertion: "FairPrice", args: [100] });
    await credible.register({ adopter: shop, label: "lenient", check() {} });
    await shop.setPrice(1);
    await credible.simulate(await shop.setPrice.populateTransaction(2));
    await expect(shop.setPrice(101)).to.be.revertedWith("Too dear");
    await credible.clear();
  });
