// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {AssertionSpec} from "credible-std/Assertion.sol";
import {ERC4626AssetFlowAssertion} from "credible-std/protection/vault/ERC4626AssetFlowAssertion.sol";
import {ERC4626BaseAssertion} from "credible-std/protection/vault/ERC4626BaseAssertion.sol";
import {ERC4626CumulativeOutflowAssertion} from "credible-std/protection/vault/ERC4626CumulativeOutflowAssertion.sol";
import {ERC4626PreviewAssertion} from "credible-std/protection/vault/ERC4626PreviewAssertion.sol";
import {ERC4626SharePriceAssertion} from "credible-std/protection/vault/ERC4626SharePriceAssertion.sol";

contract VaultProtection is
    ERC4626SharePriceAssertion,
    ERC4626PreviewAssertion,
    ERC4626AssetFlowAssertion,
    ERC4626CumulativeOutflowAssertion
{
    address private immutable token;

    constructor(
        address vault_,
        address asset_
    )
        ERC4626BaseAssertion(vault_)
        ERC4626SharePriceAssertion(50) // The share price may fall by 0.5%.
        ERC4626CumulativeOutflowAssertion(1_000, 24 hours) // 10% may leave in a day.
    {
        token = asset_;
    }

    function triggers() external view override {
        _registerSharePriceTriggers();
        _registerPreviewTriggers();
        _registerAssetFlowTriggers();
        _registerCumulativeOutflowTriggers();
    }

    function _declaredAsset() internal view override returns (address) {
        return token;
    }
}

/// Declares no asset, and names its spec as a plain assertion would.
contract SharePriceOnly is ERC4626SharePriceAssertion {
    constructor(
        address vault_,
        uint256 toleranceBps,
        AssertionSpec spec
    ) ERC4626BaseAssertion(vault_) ERC4626SharePriceAssertion(toleranceBps) {
        registerAssertionSpec(spec);
    }

    function triggers() external view override {
        _registerSharePriceTriggers();
    }
}
