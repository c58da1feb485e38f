import { expect } from "chai";

import { toBytes } from "../../src/chain/hex";
import { constantsIn } from "../../src/fuzz/search/bytecode-constants";

const wordsOf = (code: string) =>
  constantsIn(toBytes(`0x${code.replaceAll(" ", "")}`)).map(({ word }) => word);

describe("the constants of a contract's code", () => {
  it("include a number that is spelt as a shift", () => {
    // PUSH3 0x0f4241, PUSH1 64, SHL
    expect(wordsOf("620f4241 6040 1b")).to.deep.equal([1_000_001n << 64n]);
  });

  it("include a mask that is spelt as a shift less one", () => {
    // PUSH1 1, PUSH1 1, PUSH1 160, SHL, SUB
    expect(wordsOf("6001 6001 60a0 1b 03")).to.deep.equal([2n ** 160n - 1n]);
  });

  it("leave out jump destinations and solc's metadata", () => {
    // PUSH2 7, PUSH1 42, EQ, STOP, JUMPDEST, PUSH1 7, JUMP; then a CBOR map of four bytes
    expect(wordsOf("610007 602a 14 00 5b 6007 56 a1616101 0004")).to.deep.equal([42n]);
  });

  it("can be read from code that is empty or ends inside a push", () => {
    expect(wordsOf("")).to.deep.equal([]);
    expect(wordsOf("7f01")).to.have.length(1);
  });
});
