// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {AssertionSpec} from "credible-std/Assertion.sol";
import {AccessControlBaseAssertion} from "credible-std/protection/access_control/AccessControlBaseAssertion.sol";
import {BalanceConservationAssertion} from "credible-std/protection/access_control/BalanceConservationAssertion.sol";
import {SharePriceAssertion} from "credible-std/protection/access_control/SharePriceAssertion.sol";
import {SlotProtectionAssertion} from "credible-std/protection/access_control/SlotProtectionAssertion.sol";

contract AccessProtection is SlotProtectionAssertion, BalanceConservationAssertion, SharePriceAssertion {
    address private immutable token;
    ProtectedVault private protectedVault;

    constructor(address target_, address token_, ProtectedVault memory vault_) AccessControlBaseAssertion(target_) {
        registerAssertionSpec(AssertionSpec.Reshiram);
        token = token_;
        protectedVault = vault_;
    }

    function triggers() external view override {
        _registerSlotProtectionTriggers();
        _registerBalanceConservationTriggers();
        _registerSharePriceTriggers();
    }

    function _protectedSlots() internal pure override returns (bytes32[] memory slots) {
        slots = new bytes32[](2);
        (slots[0], slots[1]) = (bytes32(uint256(1)), bytes32(uint256(2)));
    }

    function _conservedBalances() internal view override returns (ConservedBalance[] memory balances) {
        balances = new ConservedBalance[](1);
        balances[0] = ConservedBalance(token, target);
    }

    function _protectedVaults() internal view override returns (ProtectedVault[] memory vaults) {
        vaults = new ProtectedVault[](1);
        vaults[0] = protectedVault;
    }
}
