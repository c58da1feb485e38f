import { expect } from "chai";
import { getBytes, hexlify, toBeHex, toBigInt as ethersBigInt } from "ethers";
import fc from "fast-check";

import { toBigInt, toHex, toWordBytes } from "../../src/chain/hex";

describe("conversions", () => {
  it("read bytes of any length as ethers does, also from inside a larger array", () => {
    const arrays = fc.uint8Array({ maxLength: 200, size: "max" });
    const property = fc.property(arrays, fc.nat(170), (whole, start) => {
      for (const bytes of [whole, whole.subarray(start), whole.subarray(start, start + 32)]) {
        expect(toHex(bytes)).to.equal(hexlify(bytes));
        expect(toBigInt(bytes)).to.equal(ethersBigInt(bytes));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("write words as ethers does, each into an array of its own", () => {
    const words = fc.array(fc.bigInt(0n, 2n ** 256n - 1n), { minLength: 2 });
    const property = fc.property(words, (values) => {
      expect(values.map(toWordBytes)).to.deep.equal(
        values.map((value) => getBytes(toBeHex(value, 32))),
      );
    });
    fc.assert(property, { seed: 1 });
  });
});
