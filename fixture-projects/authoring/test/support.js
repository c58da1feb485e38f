const { ethers, credible, rpc } = require("../../host");

/** A shop whose price may not pass 100, on a chain that is put back after each test. */
function withGuardedShop() {
  const world = {};
  let snapshot;
  beforeEach(async () => {
    snapshot = await rpc("evm_snapshot");
    world.shop = await ethers.deployContract("Shop");
    world.agent = await ethers.deployContract("Agent");
    world.registration = await credible.register({
      adopter: world.shop,
      assertion: "FairPrice",
      args: [100],
      label: "fair",
    });
  });
  afterEach(async () => {
    await rpc("evm_setAutomine", true);
    await credible.setMode("revert");
    await rpc("evm_revert", snapshot);
  });
  return world;
}

module.exports = { withGuardedShop };
