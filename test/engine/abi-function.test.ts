import { expect } from "chai";
import { AbiCoder, concat } from "ethers";
import fc from "fast-check";

import { toBytes, toHex } from "../../src/chain/hex";
import { AbiFunction } from "../../src/engine/abi-function";

const coder = AbiCoder.defaultAbiCoder();

describe("a function that the engine answers", () => {
  it("gives bytes of any length, with or without a flag, as ethers codes them", () => {
    const [alone, flagged] = ["bytes", "(bool, bytes)"].map(
      (type) => new AbiFunction(`f() returns (${type})`),
    );
    const bytes = fc.uint8Array({ maxLength: 200, size: "max" });
    const property = fc.property(fc.boolean(), bytes, fc.boolean(), (flag, data, asText) => {
      const value = asText ? toHex(data) : data;
      expect(toHex(alone.encodeResult(value))).to.equal(coder.encode(["bytes"], [data]));
      expect(toHex(flagged.encodeResult([flag, value]))).to.equal(
        coder.encode(["(bool, bytes)"], [[flag, data]]),
      );
    });
    fc.assert(property, { seed: 3, examples: [[true, new Uint8Array(0), false]] });
  });

  it("reads the same calldata under the names of its own signature", () => {
    const [first, second] = ["a", "b"].map((name) => new AbiFunction(`f((bytes ${name}))`));
    const calldata = toBytes(concat([first.selector, coder.encode(["(bytes)"], [["0x12"]])]));
    for (let repeat = 0; repeat < 2; repeat++) {
      expect(first.decodeArguments(calldata)).to.deep.equal([{ a: "0x12" }]);
      expect(second.decodeArguments(calldata)).to.deep.equal([{ b: "0x12" }]);
      expect(first.decodeArguments(calldata.slice(0, 40))).to.equal(undefined);
    }
  });
});
