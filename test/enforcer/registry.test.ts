import { expect } from "chai";

import compiled from "../../src/enforcer/registry/compiled.json";

describe("the stand-in for the Credible Registry", () => {
  it("is what its source compiles to; if not, run scripts/compile-registry.js", () => {
    expect(compiled).to.deep.equal(require("../../scripts/compile-registry").compile());
  });
});
