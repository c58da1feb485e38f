// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

// Source maps count bytes, so this comment is here to be longer in bytes: «€€€€€€€€€€€€€€€€€€€€€€€€€€€€».
import {Assertion} from "credible-std/Assertion.sol";
import {console} from "credible-std/Console.sol";
import {AssertionSpec} from "credible-std/SpecRecorder.sol";

import {Shop} from "../../contracts/Shop.sol";

interface Imagined {
    function getWeather() external view returns (uint256);
}

contract FairPrice is Assertion {
    uint256 private immutable limit;

    constructor(uint256 limit_) {
        registerAssertionSpec(AssertionSpec.Reshiram);
        limit = limit_;
    }

    function triggers() external view override {
        registerFnCallTrigger(this.staysLow.selector, Shop.setPrice.selector);
        registerStorageChangeTrigger(this.keepsOwner.selector, bytes32(uint256(1)));
    }

    function staysLow() external view {
        require(uint256(ph.loadStateAt(0, _postTx())) <= limit, "Too dear");
    }

    function keepsOwner() external view {
        console.log("owner seen");
    }

    function forgotten() external view {}
}

/// Fails in another way for each price. A comment gives the price at which its line fails.
contract Touchy is Assertion {
    error Odd(uint256 price);

    address private constant NOWHERE = address(0xdead);

    function triggers() external view override {
        registerCallTrigger(this.check.selector, Shop.setPrice.selector);
    }

    function check() external {
        Shop shop = Shop(payable(ph.getAssertionAdopter()));
        uint256 price = shop.price();
        require(price != 1, "One"); // 1
        require(price != 2, "Two"); // 2
        require(price != 3); // 3
        require(price != 4); // 4
        if (price == 5) {
            revert Odd(price); // 5
        }
        if (price == 6) {
            revert Odd(price); // 6
        }
        assert(price != 7); // 7
        if (price == 8) price -= 9; // 8
        inner(price);
        if (price == 10) Imagined(NOWHERE).getWeather(); // 10
        if (price == 11) Shop(payable(NOWHERE)).stock(); // 11
        if (price == 12) Imagined(address(ph)).getWeather(); // 12
        if (price == 13) Imagined(address(shop)).getWeather(); // 13
        if (price == 14) _readUintAt(NOWHERE, "", _postTx()); // 14
        if (price == 15) _readUintAt(address(shop), hex"12345678", _postTx()); // 15
        if (price == 16) shop.refuse(); // 16
    }

    function inner(uint256 price) private pure {
        require(price != 9, "Nine"); // 9
    }
}

contract ReadsEarly is Assertion {
    constructor(Shop shop) {
        shop.price();
    }

    function triggers() external view override {}
}
