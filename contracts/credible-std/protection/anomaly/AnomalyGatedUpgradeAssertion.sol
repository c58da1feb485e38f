// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {AnomalyGatedBaseAssertion} from "./AnomalyGatedBaseAssertion.sol";

/// @title A flagged transaction may not upgrade a proxy or change its owner
abstract contract AnomalyGatedUpgradeAssertion is AnomalyGatedBaseAssertion {
    address internal immutable upgradeTarget;
    bytes32 internal immutable ownerSlot;

    error AnomalousUpgrade();

    /// @param _upgradeTarget Zero means `target`.
    /// @param _ownerSlot A slot to watch beside those of ERC-1967, or zero for none.
    constructor(address _upgradeTarget, bytes32 _ownerSlot) {
        upgradeTarget = _upgradeTarget;
        ownerSlot = _ownerSlot;
    }

    /// @notice Runs on a flagged transaction, and rejects it if `_upgradeCorroborates()`.
    function assertAnomalousUpgrade() external view {
        if (_upgradeCorroborates()) revert AnomalousUpgrade();
    }

    /// @notice Call this in `triggers()`.
    function _registerUpgradeTrigger() internal view {
        _registerAnomalyTrigger(this.assertAnomalousUpgrade.selector);
    }

    /// @notice Whether the transaction did that damage. Override it to use a test of your own.
    function _upgradeCorroborates() internal view virtual returns (bool) {
        return _upgraded(upgradeTarget, ownerSlot);
    }
}
