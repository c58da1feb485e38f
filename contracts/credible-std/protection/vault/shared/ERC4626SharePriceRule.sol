// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../../PhEvm.sol";
import {IERC4626} from "../IERC4626.sol";
import {ERC4626Reads} from "./ERC4626Reads.sol";

/// @title The comparison of two share prices, for both editions
abstract contract ERC4626SharePriceRule is ERC4626Reads {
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
        PhEvm.ForkId memory start,
        PhEvm.ForkId memory end,
        uint256 toleranceBps,
        function() internal view returns (uint256) virtualShares
    ) internal view returns (bool fell, VaultTotals memory totals) {
        totals.sharesBefore = _totalSupplyAt(start);
        totals.sharesAfter = _totalSupplyAt(end);
        if (totals.sharesBefore == 0 || totals.sharesAfter == 0) return (false, totals);

        totals.assetsBefore = _totalAssetsAt(start);
        totals.assetsAfter = _totalAssetsAt(end);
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
