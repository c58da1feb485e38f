// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {AnomalyCompositeAssertion} from "credible-std/protection/anomaly/AnomalyCompositeAssertion.sol";
import {AnomalyGatedAccountingAssertion} from "credible-std/protection/anomaly/AnomalyGatedAccountingAssertion.sol";
import {AnomalyGatedBaseAssertion} from "credible-std/protection/anomaly/AnomalyGatedBaseAssertion.sol";
import {AnomalyGatedOracleAssertion} from "credible-std/protection/anomaly/AnomalyGatedOracleAssertion.sol";
import {AnomalyGatedOutflowAssertion} from "credible-std/protection/anomaly/AnomalyGatedOutflowAssertion.sol";
import {AnomalyGatedUpgradeAssertion} from "credible-std/protection/anomaly/AnomalyGatedUpgradeAssertion.sol";
import {AnomalyUngatedAssertion} from "credible-std/protection/anomaly/AnomalyUngatedAssertion.sol";

/// All the mixins, set up by the composite's config. `bareGateBaseline` adds the ungated one.
contract AnomalyMixins is
    AnomalyGatedOutflowAssertion,
    AnomalyGatedUpgradeAssertion,
    AnomalyGatedAccountingAssertion,
    AnomalyGatedOracleAssertion,
    AnomalyUngatedAssertion
{
    bool private immutable ungated;

    constructor(
        AnomalyCompositeAssertion.Config memory c
    )
        AnomalyGatedBaseAssertion(c.target, c.sensitivity)
        AnomalyGatedOutflowAssertion(c.outflowTarget, c.outflowToken, c.outflowFracBps)
        AnomalyGatedUpgradeAssertion(c.upgradeTarget, c.ownerSlot)
        AnomalyGatedAccountingAssertion(c.accountingVault, c.shareToleranceBps)
        AnomalyGatedOracleAssertion(c.oracle, c.oracleQuery, c.oracleToleranceBps)
    {
        ungated = c.bareGateBaseline;
    }

    function triggers() external view override {
        _registerOutflowTrigger();
        _registerUpgradeTrigger();
        _registerAccountingTrigger();
        _registerOracleTrigger();
        if (ungated) _registerUngatedTrigger();
    }
}

/// Its own test finds damage when slot 9 of the upgrade target is set.
contract CompositeWithExtra is AnomalyCompositeAssertion {
    address private immutable watched;

    constructor(Config memory c) AnomalyCompositeAssertion(c) {
        watched = c.upgradeTarget;
    }

    function _extra() internal view override returns (bool, bool) {
        return (true, ph.loadStateAt(watched, bytes32(uint256(9)), _postTx()) != 0);
    }
}
