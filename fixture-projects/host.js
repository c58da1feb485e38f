// What a behaviour test needs from Hardhat. A host other than Hardhat 2 sets the global first.
require("./record-results");

function fromHardhat2() {
  const { ethers, credible, network, artifacts } = require("hardhat");
  const helpers = require("@nomicfoundation/hardhat-network-helpers");
  const { expect } = require("chai");
  return { ethers, credible, provider: network.provider, artifacts, helpers, expect };
}

const host = globalThis.hostUnderTest ?? fromHardhat2();

module.exports = {
  ...host,
  rpc: (method, ...params) => host.provider.request({ method, params }),
};
