import { fixtureSuite } from "../support/fixture-suite";
import { fixture, passesItsTests } from "../support/hardhat";

describe("triggers and the functions of ph", () => {
  fixtureSuite("behave as Phylax's executor does, in strict mode", async () => {
    await passesItsTests(fixture("phevm"), [], { STRICT: "true" });
  });

  fixtureSuite("allow more by default, with warnings", async () => {
    const differing = ["portability", "specs", "store"].map((name) => `test/${name}.js`);
    await passesItsTests(fixture("phevm"), differing, { STRICT: "false" });
  });
});
