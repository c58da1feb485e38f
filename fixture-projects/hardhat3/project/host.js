// Loaded first, this makes the behaviour tests of the Hardhat 2 fixtures run on Hardhat 3.
import { expect } from "chai";
import { artifacts, network } from "hardhat";

const { ethers, credible, provider, networkHelpers: helpers } = await network.create();

globalThis.hostUnderTest = { ethers, credible, provider, artifacts, helpers, expect };
