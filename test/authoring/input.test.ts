import { expect } from "chai";

import { resolveConfig } from "../../src/api/config";
import { parseArguments } from "../../src/authoring/constructor-arguments";

describe("--args", () => {
  it("keeps every digit of a large number, and leaves strings alone", () => {
    expect(
      parseArguments('[1000000000000000001, "a \\"1000000000000000001\\"", [7, true]]'),
    ).to.deep.equal(["1000000000000000001", 'a "1000000000000000001"', [7, true]]);
  });

  it("must be a JSON array", () => {
    for (const text of ["", "5", "[0x12]", "{}"])
      expect(() => parseArguments(text)).to.throw("must be a JSON array");
  });
});

describe("the config", () => {
  it("names the place of a bad check", () => {
    const adopter = `0x${"1".repeat(40)}`;
    const resolve = (check: object) => () =>
      resolveConfig({ assertions: [{ adopter, ...check } as any] });
    expect(resolve({ check: "no" })).to.throw("credible.assertions[0].check must be a function");
    expect(resolve({ check() {}, timeout: 0 })).to.throw("credible.assertions[0].timeout must be");
    expect(resolve({ check() {}, triggers: ["fnCall"] })).to.throw(
      "credible.assertions[0].triggers[0].fn must be",
    );
  });
});
