// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Assertion} from "credible-std/Assertion.sol";
import {console} from "credible-std/Console.sol";
import {AssertionSpec} from "credible-std/SpecRecorder.sol";
import {console as hardhatConsole} from "hardhat/console.sol";

import {Counter, environment} from "./Counter.sol";

abstract contract OnCounter is Assertion {
    function value() internal view returns (uint256) {
        return uint256(ph.load(ph.getAssertionAdopter(), 0));
    }
}

contract AtMost is OnCounter {
    uint256 private immutable limit;

    constructor(uint256 limit_) {
        limit = limit_;
    }

    function triggers() external view override {
        registerCallTrigger(this.staysLow.selector);
    }

    function staysLow() external view {
        require(value() <= limit, "Too high");
    }
}

/// Fails in a different way for each value.
contract Picky is OnCounter {
    error Unlucky(uint256 value);

    function triggers() external view override {
        registerCallTrigger(this.customError.selector, Counter.set.selector);
        registerStorageChangeTrigger(this.others.selector, 0);
    }

    function customError() external view {
        if (value() == 13) revert Unlucky(13);
    }

    function others() external view {
        uint256 current = value();
        assert(current != 14);
        require(current != 15, "\x1b[2Jwiped\nforged line");
        if (current == 16) while (true) {}
        if (current == 17) while (gasleft() > 2_500_000) {}
        if (current == 18) {
            console.log("from credible-std");
            hardhatConsole.log("from Hardhat: %d", type(uint256).max);
        }
        if (current == 19) ph.getTxObject();
    }

    function untriggered() external {}
}

/// Passes only if the run sees the block that the transaction saw.
contract SameBlock is OnCounter {
    function triggers() external view override {
        registerCallTrigger(this.check.selector, Counter.witness.selector);
    }

    function check() external view {
        require(bytes32(value()) == environment(), "Another block");
    }
}

contract TellsTime is OnCounter {
    function triggers() external view override {
        registerCallTrigger(this.tell.selector);
    }

    function tell() external view {
        revert Time(block.timestamp);
    }

    error Time(uint256 timestamp);
}

/// Logs an account that the transaction never looks at.
contract Observer is OnCounter {
    address private immutable watched;

    constructor(address watched_) {
        watched = watched_;
    }

    function triggers() external view override {
        registerCallTrigger(this.observe.selector);
    }

    function observe() external view {
        revert Seen(watched.balance, watched.code.length, uint256(ph.load(watched, bytes32(uint256(5)))));
    }

    error Seen(uint256 balance, uint256 codeSize, uint256 slot);
}

/// Keeps count of the transactions that were included, and allows two.
contract Twice is OnCounter {
    function triggers() external view override {
        registerCallTrigger(this.count.selector);
    }

    function count() external {
        uint256 seen = uint256(ph.load(bytes32(0))) + 1;
        ph.store(0, bytes32(seen));
        require(seen <= 2, "A third time");
    }
}

contract OnReshiram is AtMost(100) {
    constructor() {
        registerAssertionSpec(AssertionSpec.Reshiram);
    }
}

contract ReadsInConstructor is AtMost {
    constructor(Counter counter) AtMost(counter.value()) {}
}

contract PeeksInConstructor is AtMost {
    constructor(address account) AtMost(account.balance) {}
}

contract AsksForAdopter is Assertion {
    function triggers() external view override {
        ph.getAssertionAdopter();
    }
}

contract Untriggered is Assertion {
    function triggers() external view override {}
}

contract TakesParameters is Assertion {
    function triggers() external view override {
        registerCallTrigger(this.check.selector);
    }

    function check(uint256) external {}
}
