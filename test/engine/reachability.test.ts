import { expect } from "chai";

import { toBytes } from "../../src/chain/hex";
import { firesNothing, isSelfContained } from "../../src/engine/reachability";

describe("the proof that a transaction reaches no assertion", () => {
  const codes: [string, string, boolean][] = [
    ["no code", "", true],
    ["storage and logs", "60015f555f5fa0", true],
    ["a call opcode as the data of a PUSH", `7f${"f1".repeat(32)}`, true],
    ["a call opcode that nothing can jump to", "fef1", true],
    ["a JUMPDEST that is only data", "fe605bf1", true],
    ["a call after a JUMPDEST", "fe5bf1", false],
    ["a call after a conditional jump", "57f1", false],
    ["a call after an ending that is only data", "6000f1", false],
    ["a delegation", `ef0100${"00".repeat(20)}`, false],
    ...["f0", "f1", "f2", "f4", "f5", "fa", "ff"].map((opcode): [string, string, boolean] => [
      `opcode 0x${opcode}`,
      `5f${opcode}`,
      false,
    ]),
  ];
  for (const [name, code, holds] of codes) {
    it(`${holds ? "holds for" : "fails on"} ${name}`, () => {
      expect(isSelfContained(toBytes(`0x${code}`))).to.equal(holds);
    });
  }

  const party = (address: string, code = "") => ({ address, code: toBytes(`0x${code}`) });
  const quiet = (adopter: string, trigger: object, level = 0, code = "") =>
    firesNothing(party("sender"), party("target", code), {
      registrations: [{ adopter, bindings: [{ trigger }] }],
      anomalyLevels: new Map([["watched", level]]),
    } as never);

  it("fails when the target may be a beacon", () => {
    expect(
      ["635c60da1b", "635c60da1c"].map((code) => quiet("adopter", { type: "call" }, 0, code)),
    ).to.deep.equal([false, true]);
  });

  it("fails when either end is an adopter", () => {
    expect(
      ["sender", "target", "other"].map((adopter) => quiet(adopter, { type: "balanceChange" })),
    ).to.deep.equal([false, false, true]);
  });

  it("fails when the target is a watched token", () => {
    for (const type of ["erc20Change", "inflow", "outflow"]) {
      expect(["target", "other"].map((token) => quiet("adopter", { type, token }))).to.deep.equal([
        false,
        true,
      ]);
    }
  });

  it("fails when a property waits for transactions to the target, or for any", () => {
    expect(
      ["target", undefined, "other"].map((target) =>
        quiet("adopter", { type: "transaction", target }),
      ),
    ).to.deep.equal([false, false, true]);
  });

  it("fails while an anomaly is set, and for a trigger that it does not know", () => {
    expect(
      [3, 0].map((level) => quiet("adopter", { type: "anomaly", target: "watched" }, level)),
    ).to.deep.equal([false, true]);
    expect(quiet("adopter", { type: "newKind" })).to.equal(false);
  });
});
