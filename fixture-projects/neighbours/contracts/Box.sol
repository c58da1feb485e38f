// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Assertion} from "credible-std/Assertion.sol";

contract Box {
    uint256 public value;

    function set(uint256 newValue) external {
        value = newValue;
    }
}

contract OnlyGrows is Assertion {
    function triggers() external view override {
        registerStorageChangeTrigger(this.check.selector);
    }

    function check() external {
        Box box = Box(ph.getAssertionAdopter());
        uint256 current = box.value();
        ph.forkPreTx();
        require(current >= box.value(), "It shrank");
    }
}
