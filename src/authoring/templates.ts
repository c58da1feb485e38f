// The contracts that `credible init` writes.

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
