import { fixtureSuite } from "../support/fixture-suite";
import { fixture, passesItsTests } from "../support/hardhat";

describe("TypeScript assertions", () => {
  fixtureSuite("pass their behaviour tests in a Hardhat project", () =>
    passesItsTests(fixture("checks")),
  );
});
