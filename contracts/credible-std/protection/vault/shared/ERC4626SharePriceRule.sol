// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../../PhEvm.sol";
import {ProtectionBase} from "../../ProtectionBase.sol";
import {IERC4626} from "../IERC4626.sol";

/// @title The comparison of two share prices, for both editions
abstract contract ERC4626SharePriceRule is ProtectionBase {
    struct VaultTotals {
        uint256 assetsBefore;
        uint256 sharesBefore;
        uint256 assetsAfter;
        uint256 sharesAfter;
    }

    /// @notice Runs `fnSelector` once for each deposit, mint, withdrawal and redemption.
    function _registerForEachVaultOperation(bytes4 fnSelector) internal view {
        registerFnCallTrigger(fnSelector, IERC4626.deposit.selector);
        registerFnCallTrigger(fnSelector, IERC4626.mint.selector);
        registerFnCallTrigger(fnSelector, IERC4626.withdraw.selector);
        registerFnCallTrigger(fnSelector, IERC4626.redeem.selector);
    }

    /// @notice Whether the price fell by more than the tolerance. A vault without shares has no price to compare.
    /// @param virtualShares Asked only when the plain ratio fell.
    function _compareSharePrices(
        address priced,
        PhEvm.ForkId memory start,
        PhEvm.ForkId memory end,
        uint256 toleranceBps,
        function() internal view returns (uint256) virtualShares
    ) internal view returns (bool fell, VaultTotals memory totals) {
        totals.sharesBefore = _readUintAt(priced, abi.encodeCall(IERC4626.totalSupply, ()), start);
        totals.sharesAfter = _readUintAt(priced, abi.encodeCall(IERC4626.totalSupply, ()), end);
        if (totals.sharesBefore == 0 || totals.sharesAfter == 0) return (false, totals);

        totals.assetsBefore = _readUintAt(priced, abi.encodeCall(IERC4626.totalAssets, ()), start);
        totals.assetsAfter = _readUintAt(priced, abi.encodeCall(IERC4626.totalAssets, ()), end);
        if (_holdsWithVirtualShares(totals, 0, toleranceBps)) return (false, totals);

        // An honest deposit lowers the plain ratio of a vault with virtual shares, but never the price that it pays.
        uint256 extra = virtualShares();
        fell = extra == 0 || !_holdsWithVirtualShares(totals, extra, toleranceBps);
    }

    function _holdsWithVirtualShares(
        VaultTotals memory totals,
        uint256 extraShares,
        uint256 toleranceBps
    ) private pure returns (bool) {
        uint256 extraAssets = extraShares == 0 ? 0 : 1;
        return
            ph.ratioGe(
                totals.assetsAfter + extraAssets,
                totals.sharesAfter + extraShares,
                totals.assetsBefore + extraAssets,
                totals.sharesBefore + extraShares,
                toleranceBps
            );
    }
}
