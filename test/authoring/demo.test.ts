import { expect } from "chai";

import { fixture, hardhat } from "../support/hardhat";

describe("the demo", () => {
  it("shows an exploit that succeeds, the same one stopped, its explanation and the summary", async () => {
    const { status, output } = await hardhat(fixture("demo"), ["run", "scripts/demo.js"]);
    expect(status, output).to.equal(0);
    const story = [
      "After the exploit, the bank holds 0.0 ETH",
      "BankAssertion.staysSolvent: The bank cannot pay its depositors",
      "assertions/src/BankAssertion.a.sol:",
      "Thief.rob(bank: Bank) with 5 ETH",
      "ETH balance: 10 ETH → 0 ETH",
      "After the exploit, the bank holds 10.0 ETH",
      "Credible assertions",
    ];
    story.reduce((from, part) => {
      expect(output.slice(from)).to.include(part);
      return output.indexOf(part, from);
    }, 0);
    expect(output.split("\n").filter((line) => line.length > 80)).to.deep.equal([]);
  });
});
