import { fixtureSuite } from "../support/fixture-suite";
import { fixture, passesItsTests } from "../support/hardhat";

describe("the ready-made protections", () => {
  fixtureSuite("pass honest use and stop faulty vaults and pools, in strict mode", async () => {
    await passesItsTests(fixture("protections"));
  });

  fixtureSuite("hold with library: 2, and on real Safe contracts", () =>
    passesItsTests(fixture("protections"), ["--config", "hardhat.edition2.js"]),
  );
});
