import { expect } from "chai";

import compiled from "../../src/fuzz/attacker/compiled.json";

describe("the attacker's bytecode", () => {
  it("is what its source compiles to", () => {
    expect(compiled).to.deep.equal(require("../../scripts/compile-attacker").compile());
  });
});
