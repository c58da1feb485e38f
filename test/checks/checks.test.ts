import { fixture, passesItsTests } from "../support/hardhat";

describe("TypeScript assertions", () => {
  it("pass their behaviour tests in a Hardhat project", () => passesItsTests(fixture("checks")));
});
