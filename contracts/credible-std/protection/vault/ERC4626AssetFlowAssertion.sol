// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {ERC4626BaseAssertion} from "./ERC4626BaseAssertion.sol";
import {IERC4626} from "./IERC4626.sol";
import {ERC4626FlowRule} from "./shared/ERC4626FlowRule.sol";

/// @title A vault's books follow its tokens
/// @notice Over a transaction, `totalAssets()` changes by exactly what the asset's `Transfer` events moved in and out.
/// No deposit or mint leaves shares with the zero address.
abstract contract ERC4626AssetFlowAssertion is ERC4626BaseAssertion {
    error ERC4626AssetFlowMismatch(uint256 assetsBefore, uint256 assetsAfter, int256 netFlow);
    error ERC4626AssetFlowTooLarge(uint256 amount);
    error ERC4626ZeroAddressHoldsShares(uint256 shares);

    /// @notice Compares the change of `totalAssets()` with `_netAssetFlow()`.
    function assertAssetFlowMatchesAccounting() external view {
        uint256 assetsBefore = _totalAssetsAt(_preTx());
        uint256 assetsAfter = _totalAssetsAt(_postTx());
        int256 booked = ERC4626FlowRule.change(assetsBefore, assetsAfter, _signedAssetAmount);
        int256 netFlow = _netAssetFlow();
        if (booked != netFlow) revert ERC4626AssetFlowMismatch(assetsBefore, assetsAfter, netFlow);
    }

    /// @notice Looks at the zero address after one deposit or mint.
    function assertZeroAddressHasNoShares() external view {
        uint256 shares = _shareBalanceAt(address(0), _postCall(ph.context().callEnd));
        if (shares != 0) revert ERC4626ZeroAddressHoldsShares(shares);
    }

    /// @notice Call this in `triggers()`.
    function _registerAssetFlowTriggers() internal view {
        registerTxEndTrigger(this.assertAssetFlowMatchesAccounting.selector);
        registerFnCallTrigger(this.assertZeroAddressHasNoShares.selector, IERC4626.deposit.selector);
        registerFnCallTrigger(this.assertZeroAddressHasNoShares.selector, IERC4626.mint.selector);
    }

    /// @notice The assets that the transaction moved into the vault, less those that it moved out.
    /// @dev Override it when `totalAssets()` also counts what strategies or adapters hold.
    function _netAssetFlow() internal view virtual returns (int256 netFlow) {
        PhEvm.Erc20TransferData[] memory sums = _reducedErc20BalanceDeltasAt(_assetAt(_preTx()), _postTx());
        return ERC4626FlowRule.netInflow(sums, vault, _signedAssetAmount);
    }

    function _signedAssetAmount(uint256 amount) private pure returns (int256) {
        if (amount > uint256(type(int256).max)) revert ERC4626AssetFlowTooLarge(amount);
        return int256(amount);
    }
}
