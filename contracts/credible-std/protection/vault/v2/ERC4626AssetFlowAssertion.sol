// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../../PhEvm.sol";
import {IERC4626} from "../IERC4626.sol";
import {ERC4626FlowRule} from "../shared/ERC4626FlowRule.sol";
import {ERC4626BaseAssertion} from "./ERC4626BaseAssertion.sol";

/// @title A vault's books follow its tokens
abstract contract ERC4626AssetFlowAssertion is ERC4626BaseAssertion {
    /// @notice Over a transaction, `totalAssets()` changes by exactly `_netAssetFlow()`.
    function assertAssetFlowMatchesAccounting() external view {
        _requireVaultConfigurationAt(_postTx());
        int256 booked = ERC4626FlowRule.change(_totalAssetsAt(_preTx()), _totalAssetsAt(_postTx()), _signedAssetAmount);
        require(booked == _netAssetFlow(), "ERC4626: accounting delta != token flow");
    }

    /// @notice No deposit or mint leaves shares with the zero address.
    function assertZeroAddressHasNoShares() external view {
        PhEvm.ForkId memory afterCall = _postCall(ph.context().callEnd);
        _requireVaultConfigurationAt(afterCall);
        require(_shareBalanceAt(address(0), afterCall) == 0, "ERC4626: zero address holds shares");
    }

    /// @notice Call this in `triggers()`.
    function _registerAssetFlowTriggers() internal view {
        registerTxEndTrigger(this.assertAssetFlowMatchesAccounting.selector);
        registerFnCallTrigger(this.assertZeroAddressHasNoShares.selector, IERC4626.deposit.selector);
        registerFnCallTrigger(this.assertZeroAddressHasNoShares.selector, IERC4626.mint.selector);
    }

    /// @notice What the asset's `Transfer` events moved to `_assetCustodyAccount()`, less what they moved away.
    /// @dev Override it when `totalAssets()` also counts what strategies or adapters hold.
    function _netAssetFlow() internal view virtual returns (int256 netFlow) {
        PhEvm.Erc20TransferData[] memory sums = _reducedErc20BalanceDeltasAt(asset, _postTx());
        return ERC4626FlowRule.netInflow(sums, _assetCustodyAccount(), _signedAssetAmount);
    }

    function _signedAssetAmount(uint256 amount) private pure returns (int256) {
        require(amount <= uint256(type(int256).max), "ERC4626: asset flow too large");
        return int256(amount);
    }
}
