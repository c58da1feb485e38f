// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {AnomalyGatedBaseAssertion} from "./AnomalyGatedBaseAssertion.sol";

/// @title A flagged transaction may not move a vault's share price
abstract contract AnomalyGatedAccountingAssertion is AnomalyGatedBaseAssertion {
    address internal immutable accountingVault;
    uint256 internal immutable shareToleranceBps;

    error AnomalousAccounting();

    constructor(address _vault, uint256 _toleranceBps) {
        _requireAccountingSettings(_vault);
        accountingVault = _vault;
        shareToleranceBps = _toleranceBps;
    }

    /// @notice Runs on a flagged transaction, and rejects it if `_accountingCorroborates()`.
    function assertAnomalousAccounting() external view {
        if (_accountingCorroborates()) revert AnomalousAccounting();
    }

    /// @notice Call this in `triggers()`.
    function _registerAccountingTrigger() internal view {
        _registerAnomalyTrigger(this.assertAnomalousAccounting.selector);
    }

    /// @notice Whether the transaction did that damage. Override it to use a test of your own.
    function _accountingCorroborates() internal view virtual returns (bool) {
        return _accountingBroke(accountingVault, shareToleranceBps);
    }
}
