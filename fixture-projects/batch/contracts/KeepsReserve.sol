// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Assertion} from "credible-std/Assertion.sol";

contract KeepsReserve is Assertion {
    function triggers() external view override {
        registerCallTrigger(this.hasFiveEther.selector);
    }

    function hasFiveEther() external view {
        require(ph.getAssertionAdopter().balance >= 5 ether, "Reserve spent");
    }
}
