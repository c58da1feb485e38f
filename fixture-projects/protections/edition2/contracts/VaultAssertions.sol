// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Assertion, AssertionSpec} from "credible-std/Assertion.sol";
import {ERC4626AssetFlowAssertion} from "credible-std/protection/vault/ERC4626AssetFlowAssertion.sol";
import {ERC4626BaseAssertion} from "credible-std/protection/vault/ERC4626BaseAssertion.sol";
import {ERC4626CumulativeOutflowAssertion} from "credible-std/protection/vault/ERC4626CumulativeOutflowAssertion.sol";
import {ERC4626PreviewAssertion} from "credible-std/protection/vault/ERC4626PreviewAssertion.sol";
import {ERC4626SharePriceAssertion} from "credible-std/protection/vault/ERC4626SharePriceAssertion.sol";

/// A base of the user's own, beside the protections.
abstract contract OwnHelpers is Assertion {}

contract VaultProtection is
    OwnHelpers,
    ERC4626SharePriceAssertion,
    ERC4626PreviewAssertion,
    ERC4626AssetFlowAssertion,
    ERC4626CumulativeOutflowAssertion
{
    enum Watch {
        SharePrice,
        Bounded,
        PerCall,
        Preview,
        AssetFlow,
        Outflow
    }

    Watch private immutable watch;

    constructor(
        address vault_,
        address asset_,
        Watch watch_,
        uint256 toleranceBps,
        uint256 outflowBps,
        uint256 window
    )
        ERC4626BaseAssertion(vault_, asset_)
        ERC4626SharePriceAssertion(toleranceBps)
        ERC4626CumulativeOutflowAssertion(outflowBps, window)
    {
        registerAssertionSpec(AssertionSpec.Reshiram);
        watch = watch_;
    }

    function triggers() external view override {
        if (watch == Watch.SharePrice) _registerSharePriceTriggers();
        if (watch == Watch.Bounded) _registerBoundedSharePriceTriggers();
        if (watch == Watch.PerCall) _registerPerCallSharePriceTriggers();
        if (watch == Watch.Preview) _registerPreviewTriggers();
        if (watch == Watch.AssetFlow) _registerAssetFlowTriggers();
        if (watch == Watch.Outflow) _registerCumulativeOutflowTriggers();
    }

    function _maxPreviewDeviation() internal pure override returns (uint256) {
        return 1;
    }
}
