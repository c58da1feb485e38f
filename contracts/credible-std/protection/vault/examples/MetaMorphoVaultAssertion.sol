// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {ERC4626BaseAssertion} from "../v2/ERC4626BaseAssertion.sol";
import {ERC4626PreviewAssertion} from "../v2/ERC4626PreviewAssertion.sol";

/// @title The preview protection for a vault whose results equal its previews
/// @dev It follows edition 2 whatever the setting. It expects the assets to stay in the vault: for one that supplies
/// them to a market within each operation, inherit it and override `_assetCustodyAccount()`.
contract MetaMorphoVaultAssertion is ERC4626PreviewAssertion {
    constructor(address vault_, address asset_) ERC4626BaseAssertion(vault_, asset_) {}

    function triggers() external view virtual override {
        _registerPreviewTriggers();
    }

    function _maxPreviewDeviation() internal view virtual override returns (uint256) {
        return 0;
    }
}
