import { expect } from "chai";

import { resolveConfig } from "../../src/api/config";
import { FIRST_CONTRACT } from "./support";

describe("the config", () => {
  it("has a default for every key", () => {
    expect(resolveConfig()).to.deep.include({
      mode: "revert",
      strict: false,
      gasLimit: 300_000,
      assertions: [],
    });
  });

  it("takes a target's limits, unless a setting says otherwise", () => {
    expect(resolveConfig({ target: "linea" })).to.include({ strict: true, gasLimit: 3_000_000 });
    const explicit = { strict: false, gasLimit: 50_000 };
    expect(resolveConfig({ target: "ethereum", ...explicit })).to.include(explicit);
  });

  const mistakes: [unknown, RegExp][] = [
    [null, /credible must be an object, not null/],
    [{ strict: "true" }, /credible.strict must be true or false, not 'true'/],
    [{ gasLimit: 1.5 }, /credible.gasLimit must be a whole number/],
    [{ gasLimit: 2n ** 64n }, /credible.gasLimit must be a whole number from 1 to/],
    [
      { assertion: [] },
      /credible has no key 'assertion'. Its keys are mode, strict, gasLimit, assertions/,
    ],
    [{ assertions: {} }, /credible.assertions must be an array/],
    [
      { assertions: [{ adopter: "vault", assertion: "A" }] },
      /credible.assertions\[0\].adopter must be an address/,
    ],
    [
      { assertions: [{ adopter: FIRST_CONTRACT, assertion: "A", args: 1 }] },
      /assertions\[0\].args must be an array/,
    ],
  ];
  for (const [config, message] of mistakes) {
    it(`is refused with ${message}`, () => {
      expect(() => resolveConfig(config as never)).to.throw(message);
    });
  }
});
