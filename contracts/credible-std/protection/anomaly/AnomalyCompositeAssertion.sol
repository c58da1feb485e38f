// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {AnomalyGatedBaseAssertion} from "./AnomalyGatedBaseAssertion.sol";

/// @title A flagged transaction may not do any, or all, of several kinds of damage
/// @notice Ready to register. Separate protections can only reject on any one kind; this one can also wait for all.
contract AnomalyCompositeAssertion is AnomalyGatedBaseAssertion {
    /// @dev The fields after each `use...` are the arguments of that test in `AnomalyGatedBaseAssertion`.
    struct Config {
        address target;
        uint8 sensitivity;
        // Reject only when every enabled test finds damage.
        bool requireAll;
        // Allow a config without tests, which rejects every flagged transaction.
        bool bareGateBaseline;
        bool useDrain;
        address outflowTarget;
        address outflowToken;
        uint256 outflowFracBps;
        bool useUpgrade;
        address upgradeTarget;
        bytes32 ownerSlot;
        bool useAccounting;
        address accountingVault;
        uint256 shareToleranceBps;
        bool useOracle;
        address oracle;
        bytes oracleQuery;
        uint256 oracleToleranceBps;
    }

    Config private compositeConfig;

    error NoHeuristicEnabled();
    error AnomalousDamage();
    error AnomalousBareGate();

    constructor(Config memory c) AnomalyGatedBaseAssertion(c.target, c.sensitivity) {
        if (!(c.useDrain || c.useUpgrade || c.useAccounting || c.useOracle || c.bareGateBaseline)) {
            revert NoHeuristicEnabled();
        }
        if (c.useDrain) _requireDrainSettings(c.outflowTarget, c.outflowToken, c.outflowFracBps);
        if (c.useAccounting) _requireAccountingSettings(c.accountingVault);
        if (c.useOracle) _requireOracleSettings(c.oracle, c.oracleQuery);
        compositeConfig = c;
    }

    /// @notice Runs `assertComposite` on a flagged transaction.
    function triggers() external view virtual override {
        _registerAnomalyTrigger(this.assertComposite.selector);
    }

    /// @notice Tries the enabled tests in the order of `Config`, then `_extra()`, until the result is settled.
    function assertComposite() external {
        Config storage c = compositeConfig;
        if (c.useDrain && _acquits(_drains(c.outflowTarget, c.outflowToken, c.outflowFracBps))) return;
        if (c.useUpgrade && _acquits(_upgraded(c.upgradeTarget, c.ownerSlot))) return;
        if (c.useAccounting && _acquits(_accountingBroke(c.accountingVault, c.shareToleranceBps))) return;
        if (c.useOracle && _acquits(_oracleDeviated(c.oracle, c.oracleQuery, c.oracleToleranceBps))) return;
        (bool useExtra, bool corroborates) = _extra();
        if (useExtra && _acquits(corroborates)) return;

        if (!(c.useDrain || c.useUpgrade || c.useAccounting || c.useOracle || useExtra)) revert AnomalousBareGate();
        if (c.requireAll) revert AnomalousDamage();
    }

    /// @notice A test of your own. To use it alone, set `bareGateBaseline`.
    function _extra() internal virtual returns (bool enabled, bool corroborates) {}

    /// @dev Whether one test's result lets the transaction pass. Reverts if it alone rejects the transaction.
    function _acquits(bool foundDamage) private view returns (bool) {
        if (compositeConfig.requireAll) return !foundDamage;
        if (foundDamage) revert AnomalousDamage();
        return false;
    }
}
