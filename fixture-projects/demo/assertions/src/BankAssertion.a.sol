// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Assertion} from "credible-std/Assertion.sol";
import {AssertionSpec} from "credible-std/SpecRecorder.sol";

import {Bank} from "../../contracts/Bank.sol";

contract BankAssertion is Assertion {
    constructor() {
        registerAssertionSpec(AssertionSpec.Reshiram);
    }

    function triggers() external view override {
        registerCallTrigger(this.staysSolvent.selector, Bank.withdraw.selector);
    }

    /// @notice Knows nothing of re-entrancy: only that the bank must hold what it owes.
    function staysSolvent() external view {
        address bank = ph.getAssertionAdopter();
        uint256 owed = Bank(bank).totalDeposits();
        require(bank.balance >= owed, "The bank cannot pay its depositors");
    }
}
