// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Assertion} from "credible-std/Assertion.sol";
import {AssertionSpec} from "credible-std/SpecRecorder.sol";

import {Bank} from "../../contracts/Bank.sol";

contract Solvent is Assertion {
    constructor() {
        registerAssertionSpec(AssertionSpec.Reshiram);
    }

    function triggers() external view override {
        registerCallTrigger(this.coversDeposits.selector, Bank.withdraw.selector);
        registerStorageChangeTrigger(this.coversDeposits.selector, bytes32(uint256(2)));
        registerStorageChangeTrigger(this.coversDeposits.selector, bytes32(uint256(3)));
    }

    function coversDeposits() external view {
        address bank = ph.getAssertionAdopter();
        require(bank.balance >= Bank(bank).total(), "Insolvent");
    }
}
