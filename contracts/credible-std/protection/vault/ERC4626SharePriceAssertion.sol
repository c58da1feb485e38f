// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {ERC4626BaseAssertion} from "./ERC4626BaseAssertion.sol";
import {IERC4626} from "./IERC4626.sol";

/// @title Nobody dilutes the holders of a vault
/// @notice `totalAssets() / totalSupply()` may not fall by more than a tolerance, neither over a transaction nor over
/// one deposit, mint, withdrawal or redemption. It may rise freely. A vault without shares has no price to compare.
/// @dev A real loss is a fall too: the tolerance must leave room for the losses and fees that the vault may book.
/// `ph.assetsMatchSharePrice` would not do here: it rejects yield, and the middle of an honest deposit.
abstract contract ERC4626SharePriceAssertion is ERC4626BaseAssertion {
    /// @notice The greatest fall allowed, in basis points.
    uint256 public immutable sharePriceToleranceBps;

    error ERC4626ToleranceTooHigh(uint256 toleranceBps);
    error ERC4626SharePriceFell(uint256 assetsBefore, uint256 sharesBefore, uint256 assetsAfter, uint256 sharesAfter);

    constructor(uint256 _toleranceBps) {
        if (_toleranceBps > 10_000) revert ERC4626ToleranceTooHigh(_toleranceBps);
        sharePriceToleranceBps = _toleranceBps;
    }

    /// @notice Compares the price after the transaction with the price before it.
    function assertSharePriceEnvelope() external view {
        _requireSharePriceHeld(_preTx(), _postTx());
    }

    /// @notice Compares the price after one operation with the price before it, so a later repair hides nothing.
    function assertPerCallSharePrice() external view {
        PhEvm.TriggerContext memory call = ph.context();
        _requireSharePriceHeld(_preCall(call.callStart), _postCall(call.callEnd));
    }

    /// @notice Call this in `triggers()`.
    function _registerSharePriceTriggers() internal view {
        registerTxEndTrigger(this.assertSharePriceEnvelope.selector);
        // Someone who holds an allowance can take the assets without calling the vault.
        if (_declaredAsset() != address(0)) {
            registerErc20ChangeTrigger(this.assertSharePriceEnvelope.selector, _declaredAsset());
        }
        registerFnCallTrigger(this.assertPerCallSharePrice.selector, IERC4626.deposit.selector);
        registerFnCallTrigger(this.assertPerCallSharePrice.selector, IERC4626.mint.selector);
        registerFnCallTrigger(this.assertPerCallSharePrice.selector, IERC4626.withdraw.selector);
        registerFnCallTrigger(this.assertPerCallSharePrice.selector, IERC4626.redeem.selector);
    }

    /// @notice The shares that the vault prices with beyond its supply, against one virtual asset: `10 ** offset` for
    /// OpenZeppelin's, and 0 for a vault that has none.
    function _virtualShares() internal view virtual returns (uint256) {
        return 1;
    }

    function _requireSharePriceHeld(PhEvm.ForkId memory start, PhEvm.ForkId memory end) private view {
        uint256 sharesBefore = _totalSupplyAt(start);
        uint256 sharesAfter = _totalSupplyAt(end);
        if (sharesBefore == 0 || sharesAfter == 0) return;

        uint256 assetsBefore = _totalAssetsAt(start);
        uint256 assetsAfter = _totalAssetsAt(end);
        uint256 tolerance = sharePriceToleranceBps;
        if (ph.ratioGe(assetsAfter, sharesAfter, assetsBefore, sharesBefore, tolerance)) return;

        // An honest deposit lowers the plain ratio of a vault with virtual shares, but never the price that it pays.
        uint256 extra = _virtualShares();
        if (
            extra == 0 ||
            !ph.ratioGe(assetsAfter + 1, sharesAfter + extra, assetsBefore + 1, sharesBefore + extra, tolerance)
        ) revert ERC4626SharePriceFell(assetsBefore, sharesBefore, assetsAfter, sharesAfter);
    }
}
