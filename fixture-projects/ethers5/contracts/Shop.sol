// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Assertion} from "credible-std/Assertion.sol";

contract Oracle {
    uint256 public price = 1;
}

contract Shop {
    uint256 public total;
    uint256 public step = 1;

    function put(uint256 newTotal) external {
        total = newTotal;
    }

    /// Its receipt is the same whatever the step.
    function advance() external {
        total += step;
    }

    function buy(Oracle oracle) external {
        total += oracle.price();
    }
}

/// Calls whatever address an oracle names.
contract Broker {
    function order(Oracle directory, bytes calldata data) external {
        (bool ok, ) = address(uint160(directory.price())).call(data);
        require(ok, "The order failed");
    }
}

contract Capped is Assertion {
    function triggers() external view override {
        registerCallTrigger(this.staysLow.selector);
    }

    function staysLow() external view {
        require(Shop(ph.getAssertionAdopter()).total() <= 100, "Too high");
    }
}
