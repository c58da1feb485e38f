// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {ERC4626BaseAssertion} from "./ERC4626BaseAssertion.sol";
import {IERC4626} from "./IERC4626.sol";
import {ERC4626SharePriceRule} from "./shared/ERC4626SharePriceRule.sol";

/// @title Nobody dilutes the holders of a vault
/// @notice `totalAssets() / totalSupply()` may not fall by more than a tolerance, neither over a transaction nor over
/// one deposit, mint, withdrawal or redemption. It may rise freely. A vault without shares has no price to compare.
/// @dev A real loss is a fall too: the tolerance must leave room for the losses and fees that the vault may book.
/// `ph.assetsMatchSharePrice` would not do here: it rejects yield, and the middle of an honest deposit.
abstract contract ERC4626SharePriceAssertion is ERC4626BaseAssertion, ERC4626SharePriceRule {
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
        _registerForEachVaultOperation(this.assertPerCallSharePrice.selector);
    }

    /// @notice The shares that the vault prices with beyond its supply, against one virtual asset: `10 ** offset` for
    /// OpenZeppelin's, and 0 for a vault that has none.
    function _virtualShares() internal view virtual returns (uint256) {
        return 1;
    }

    function _requireSharePriceHeld(PhEvm.ForkId memory start, PhEvm.ForkId memory end) private view {
        (bool fell, VaultTotals memory totals) = _compareSharePrices(
            vault,
            start,
            end,
            sharePriceToleranceBps,
            _virtualShares
        );
        if (fell) {
            revert ERC4626SharePriceFell(
                totals.assetsBefore,
                totals.sharesBefore,
                totals.assetsAfter,
                totals.sharesAfter
            );
        }
    }
}
