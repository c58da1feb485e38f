// Loaded first, this makes the behaviour tests of the Hardhat 2 fixtures run on Hardhat 3.
import { createRequire } from "node:module";

import { expect } from "chai";
import { artifacts, network } from "hardhat";

const { ethers, credible, provider, networkHelpers: helpers } = await network.create();

globalThis.hostUnderTest = { ethers, credible, provider, artifacts, helpers, expect };

// From where those tests lie, the matchers' name means the checkout, and not the copy that runs here.
const theirs = createRequire(new URL("../../host.js", import.meta.url));
theirs.cache[theirs.resolve("hardhat-credible/chai")] = {
  loaded: true,
  exports: await import("hardhat-credible/chai"),
};
