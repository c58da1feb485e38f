// The files that `credible init` writes.

export const VAULT = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

/// @notice An example with a bug for ExampleVaultAssertion to catch. Do not deploy it.
contract ExampleVault {
    uint256 public totalDeposits;
    mapping(address => uint256) public deposits;

    function deposit() external payable {
        deposits[msg.sender] += msg.value;
        totalDeposits += msg.value;
    }

    function withdraw(uint256 amount) external {
        deposits[msg.sender] -= amount;
        totalDeposits -= amount;
        pay(amount);
    }

    /// @dev The bug: anybody may call this, and it takes the deposits too.
    function sweep() external {
        pay(address(this).balance);
    }

    function pay(uint256 amount) private {
        (bool paid, ) = msg.sender.call{value: amount}("");
        require(paid, "Payment failed");
    }
}
`;

/** @param vaultPath From the assertion's folder. */
export function assertionSource(vaultPath: string): string {
  return `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Assertion} from "credible-std/Assertion.sol";
import {AssertionSpec} from "credible-std/SpecRecorder.sol";

import {ExampleVault} from ${JSON.stringify(vaultPath)};

contract ExampleVaultAssertion is Assertion {
    constructor() {
        registerAssertionSpec(AssertionSpec.Reshiram);
    }

    /// @notice Says when each function runs.
    function triggers() external view override {
        registerBalanceChangeTrigger(this.staysSolvent.selector);
    }

    /// @notice Runs on the state after the transaction. Reverting rejects the transaction.
    function staysSolvent() external view {
        address vault = ph.getAssertionAdopter();
        uint256 owed = ExampleVault(vault).totalDeposits();
        require(vault.balance >= owed, "Vault is insolvent");
    }
}
`;
}

export type Client = "ethers" | "viem";
export type Language = "commonjs" | "typescript";

const IMPORTS: Readonly<Record<Language, string>> = {
  commonjs: `const { expect } = require("chai");
const hre = require("hardhat");
require("hardhat-credible/chai");`,
  typescript: `import { expect } from "chai";
import hre from "hardhat";
import "hardhat-credible/chai";`,
};

const CALLS: Readonly<Record<Client, { deploy: string; write: string; amount: string }>> = {
  ethers: { deploy: "hre.ethers.deployContract", write: "vault", amount: "400n" },
  viem: { deploy: "hre.viem.deployContract", write: "vault.write", amount: "[400n]" },
};

export function testSource(language: Language, client: Client): string {
  const { deploy, write, amount } = CALLS[client];
  return `${IMPORTS[language]}

describe("ExampleVaultAssertion", () => {
  async function guardedVault() {
    const vault = await ${deploy}("ExampleVault");
    await ${write}.deposit({ value: 1000n });
    await hre.credible.register({
      adopter: vault,
      assertion: "ExampleVaultAssertion",
    });
    return vault;
  }

  afterEach(() => hre.credible.clear());

  it("lets a depositor withdraw", async () => {
    const vault = await guardedVault();
    await expect(${write}.withdraw(${amount})).to.passAssertions();
  });

  it("stops a sweep of the deposits", async () => {
    const vault = await guardedVault();
    await expect(${write}.sweep())
      .to.violate("ExampleVaultAssertion")
      .withReason("Vault is insolvent");
  });
});
`;
}
