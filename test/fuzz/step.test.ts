import { expect } from "chai";
import { Interface } from "ethers";
import fc from "fast-check";

import { toHex } from "../../src/chain/hex";
import { actionsOf } from "../../src/fuzz/setup/target-functions";
import { calldataOf } from "../../src/fuzz/step";

describe("a call's data", () => {
  it("is what ethers encodes, also where every argument is one word", () => {
    const abi = new Interface(["function f(uint64, bool, uint256, address, bytes3)"]);
    const [action] = actionsOf([{ abi } as any], {});
    const bytes = (length) => fc.uint8Array({ minLength: length, maxLength: length }).map(toHex);
    const lists = fc.tuple(
      fc.bigInt(0n, 2n ** 64n - 1n),
      fc.boolean(),
      fc.bigInt(0n, 2n ** 256n - 1n),
      bytes(20),
      bytes(3),
    );
    const agrees = (args) =>
      void expect(toHex(calldataOf({ action, args }, 0n))).to.equal(
        abi.encodeFunctionData("f", args),
      );
    fc.assert(fc.property(lists, agrees), { seed: 1 });
  });
});
