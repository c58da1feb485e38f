import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";
import { keccak256 } from "ethers";

import compiled from "../../src/batch/contracts/compiled.json";
import { ROOT } from "../support/hardhat";
import { publicApi } from "./public-api";

/**
 * It is inherited from Assertion now. While ProtectionBase overrode it, no contract could inherit
 * both a protection and another assertion, as those that are written for Phylax do.
 */
const MOVED = ["declared ProtectionBase.registerAssertionSpec(enum AssertionSpec)"];

describe("the released API", () => {
  it("keeps the code of Assertions.sol, on which its address depends", () => {
    expect(keccak256(compiled.Assertions.bytecode)).to.equal(
      "0x777bbe3bde928086fc8d816c26e28a986679505b0d7bec12c040f3f511b2b3fc",
    );
  });

  it("still has every export, type member, task, flag, JSON-RPC method and Solidity declaration", () => {
    const released = fs.readFileSync(path.join(__dirname, "released", "api.txt"), "utf8");
    const current = new Set(publicApi(ROOT));
    expect(
      released
        .trimEnd()
        .split("\n")
        .filter((line) => !current.has(line)),
    ).to.deep.equal(MOVED);
  });
});
