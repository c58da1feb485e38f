// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Assertion} from "credible-std/Assertion.sol";
import {AssertionSpec} from "credible-std/SpecRecorder.sol";
import {Dial, Vault} from "./Protocols.sol";

interface IPair {
    function getReserves() external view returns (uint112, uint112, uint32);
    function swap(uint256, uint256, address, bytes calldata) external;
}

abstract contract LegacyAssertion is Assertion {
    constructor() {
        registerAssertionSpec(AssertionSpec.Legacy);
    }
}

contract VaultAssertion is LegacyAssertion {
    Dial private immutable cap;

    constructor(Dial dial) {
        cap = dial;
    }

    function triggers() external view override {
        registerCallTrigger(this.sharePriceHolds.selector, Vault.sweep.selector);
        registerStorageChangeTrigger(this.sharePriceHolds.selector);
        registerStorageChangeTrigger(this.underCap.selector);
        registerBalanceChangeTrigger(this.holdsNoEther.selector);
    }

    function sharePriceHolds() external {
        Vault vault = Vault(ph.getAssertionAdopter());
        ph.forkPreTx();
        uint256 before = vault.convertToAssets(1 ether);
        ph.forkPostTx();
        require(vault.convertToAssets(1 ether) >= before, "The share price fell");
    }

    function underCap() external {
        ph.forkPostTx();
        require(Vault(ph.getAssertionAdopter()).totalSupply() <= cap.value(), "Over the cap");
    }

    function holdsNoEther() external {
        ph.forkPostTx();
        require(ph.getAssertionAdopter().balance == 0, "Holds ETH");
    }
}

contract PairAssertion is LegacyAssertion {
    function triggers() external view override {
        registerCallTrigger(this.productHolds.selector, IPair.swap.selector);
    }

    function productHolds() external {
        ph.forkPreTx();
        uint256 before = product();
        ph.forkPostTx();
        require(product() >= before, "The product fell");
    }

    function product() private view returns (uint256) {
        (uint256 a, uint256 b, ) = IPair(ph.getAssertionAdopter()).getReserves();
        return a * b;
    }
}

/// @notice Stops an outflow of more than a tenth in 100 seconds.
contract Breaker is Assertion {
    address private immutable token;

    constructor(address watched) {
        registerAssertionSpec(AssertionSpec.Reshiram);
        token = watched;
    }

    function triggers() external view override {
        watchCumulativeOutflow(token, 1000, 100, this.trip.selector);
    }

    function trip() external pure {
        revert("Too much has left");
    }
}

/// @notice Lets the adopter's storage change in only so many transactions.
contract Quota is LegacyAssertion {
    uint256 private immutable most;

    constructor(uint256 limit) {
        most = limit;
    }

    function triggers() external view override {
        registerStorageChangeTrigger(this.count.selector);
    }

    function count() external {
        uint256 seen = uint256(ph.load(bytes32(0))) + 1;
        require(seen <= most, "Over the quota");
        ph.store(bytes32(0), bytes32(seen));
    }
}
