import { fixtureSuite } from "../support/fixture-suite";
import { fixture, passesItsTests } from "../support/hardhat";

fixtureSuite("beside the plugins of ethers 5", () => passesItsTests(fixture("ethers5")));
