import { expect } from "chai";
import { AbiCoder, concat, ParamType, toBeHex } from "ethers";
import fc from "fast-check";

import { toAddress, toBytes, toHex } from "../../src/chain/hex";
import { WordRow } from "../../src/engine/abi-words";

const coder = AbiCoder.defaultAbiCoder();
const rowOf = (...types: string[]) => WordRow.of(types.map((type) => ParamType.from(type)));

describe("a row of words", () => {
  it("is read and written as ethers does, dirty padding included", () => {
    const type = fc.constantFrom(
      "uint8",
      "uint64",
      "uint256",
      "bool",
      "bytes4",
      "bytes32",
      "address",
    );
    const word = fc.oneof(fc.bigInt(0n, 2n), fc.bigInt(0n, 2n ** 256n - 1n));
    const property = fc.property(fc.array(fc.tuple(type, word)), (fields) => {
      const row = rowOf(...fields.map(([type]) => type))!;
      const data = concat(fields.map(([, word]) => toBeHex(word, 32)));
      // ethers refuses an address with dirty padding, which `ph` has always accepted.
      const types = fields.map(([type]) => type.replace("address", "uint160"));
      const expected = coder
        .decode(types, data)
        .toArray()
        .map((value, at) => (fields[at][0] === "address" ? toAddress(value) : value));
      expect(row.decode(toBytes(data))).to.deep.equal(expected);
      expect(toHex(row.encode(expected)!)).to.equal(coder.encode(types, expected));
    });
    fc.assert(property, { seed: 3 });
  });

  it("gives a struct as an object, and takes one as an array", () => {
    const row = rowOf("bool", "(uint8 kind, uint256 index)")!;
    const data = row.encode([true, [2, 9n]])!;
    expect(toHex(data)).to.equal(coder.encode(["bool", "(uint8, uint256)"], [true, [2, 9n]]));
    expect(row.decode(data)).to.deep.equal([true, { kind: 2n, index: 9n }]);
  });

  it("refuses short data, values that do not fit, and every other type", () => {
    expect(rowOf("uint8", "uint8")!.decode(new Uint8Array(63))).to.equal(undefined);
    for (const value of [256n, -1n]) expect(rowOf("uint8")!.encode([value])).to.equal(undefined);
    expect(rowOf("bytes4")!.encode(["0x12"])).to.equal(undefined);
    for (const type of ["int256", "bytes", "string", "uint8[]", "uint8[2]", "((bool))", "(bool)[]"])
      expect(rowOf(type), type).to.equal(undefined);
  });
});
