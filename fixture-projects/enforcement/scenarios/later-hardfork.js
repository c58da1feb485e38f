// Runs on Shanghai.
const { ethers, credible, expect } = require("../../host");
const { rejection } = require("../test/support");

it("names evmVersion for an opcode of Cancun", async () => {
  const adopter = await ethers.deployContract("Counter");
  // Creation code that runs MCOPY.
  const { message } = await rejection(credible.register({ adopter, assertion: "0x5f5f5f5e" }));
  expect(message).to.match(/invalid opcode.*shanghai: lower evmVersion/);
});
