// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {AccessControlBaseAssertion} from "./AccessControlBaseAssertion.sol";

/// @title A transaction that touches the adopter leaves some vaults' share prices where they were
/// @notice A rise counts like a fall. Only the two ends of the transaction are compared, and a vault without shares at
/// either end passes.
abstract contract SharePriceAssertion is AccessControlBaseAssertion {
    struct ProtectedVault {
        address vault;
        uint256 toleranceBps;
    }

    error SharePriceChanged(address vault, uint256 toleranceBps);

    /// @notice Rejects with the first vault whose price moved too far, that is zero, or whose tolerance is 100% or more.
    function assertSharePrice() external view {
        ProtectedVault[] memory vaults = _protectedVaults();
        for (uint256 i; i < vaults.length; ++i) {
            (address vault, uint256 toleranceBps) = (vaults[i].vault, vaults[i].toleranceBps);
            if (
                vault == address(0) ||
                toleranceBps >= 10_000 ||
                !ph.assetsMatchSharePriceAt(vault, toleranceBps, _preTx(), _postTx())
            ) revert SharePriceChanged(vault, toleranceBps);
        }
    }

    /// @notice The ERC-4626 vaults to watch.
    function _protectedVaults() internal view virtual returns (ProtectedVault[] memory vaults);

    /// @notice Call this in `triggers()`.
    function _registerSharePriceTriggers() internal view {
        registerTxEndTrigger(this.assertSharePrice.selector);
    }
}
