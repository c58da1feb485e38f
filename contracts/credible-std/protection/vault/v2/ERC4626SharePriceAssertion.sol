// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../../PhEvm.sol";
import {IERC4626} from "../IERC4626.sol";
import {ERC4626SharePriceRule} from "../shared/ERC4626SharePriceRule.sol";
import {ERC4626BaseAssertion} from "./ERC4626BaseAssertion.sol";

/// @title Nobody dilutes the holders of a vault
/// @notice `totalAssets() / totalSupply()` may not fall by more than a tolerance. Call one of the three
/// `_register...Triggers()` in `triggers()`.
/// @dev A real loss is a fall too: the tolerance must leave room for the losses and fees that the vault may book.
abstract contract ERC4626SharePriceAssertion is ERC4626BaseAssertion, ERC4626SharePriceRule {
    /// @notice The greatest fall allowed, in basis points.
    uint256 public immutable sharePriceToleranceBps;

    constructor(uint256 _toleranceBps) {
        require(_toleranceBps < 10_000, "ERC4626: invalid share price tolerance");
        sharePriceToleranceBps = _toleranceBps;
    }

    /// @notice Rejects a fall over the transaction.
    function assertSharePriceEnvelope() external view {
        _requireNoSharePriceFall(_preTx(), _postTx(), "ERC4626: share price decreased beyond tolerance");
    }

    /// @notice Rejects a fall or a rise over the transaction.
    function assertSharePriceEnvelopeBounded() external view {
        _requireVaultConfigurationAt(_postTx());
        require(
            ph.assetsMatchSharePriceAt(vault, sharePriceToleranceBps, _preTx(), _postTx()),
            "ERC4626: tx-wide share price drift exceeds tolerance"
        );
    }

    /// @notice Rejects a fall over one operation, so a later repair hides nothing.
    function assertPerCallSharePrice() external view {
        PhEvm.TriggerContext memory call = ph.context();
        _requireNoSharePriceFall(
            _preCall(call.callStart),
            _postCall(call.callEnd),
            "ERC4626: call-level share price decreased beyond tolerance"
        );
    }

    /// @notice Watches each operation and the whole transaction for a fall.
    function _registerSharePriceTriggers() internal view {
        registerTxEndTrigger(this.assertSharePriceEnvelope.selector);
        // Someone who holds an allowance can take the assets without calling the vault.
        registerErc20ChangeTrigger(this.assertSharePriceEnvelope.selector, asset);
        _registerPerCallSharePriceTriggers();
    }

    /// @notice Watches each operation for a fall, and a transaction that touches the vault for a fall or a rise.
    function _registerBoundedSharePriceTriggers() internal view {
        registerTxEndTrigger(this.assertSharePriceEnvelopeBounded.selector);
        _registerPerCallSharePriceTriggers();
    }

    /// @notice Watches the operations alone, for a vault that may book any loss between them.
    function _registerPerCallSharePriceTriggers() internal view {
        _registerForEachVaultOperation(this.assertPerCallSharePrice.selector);
    }

    /// @notice Override it to forgive a fall that does not show with this many shares and one asset added:
    /// `10 ** offset` for OpenZeppelin's vault. Phylax's library has no such function.
    function _virtualShares() internal view virtual returns (uint256) {
        return 0;
    }

    function _requireNoSharePriceFall(
        PhEvm.ForkId memory start,
        PhEvm.ForkId memory end,
        string memory reason
    ) private view {
        _requireVaultConfigurationAt(end);
        (bool fell, ) = _compareSharePrices(vault, start, end, sharePriceToleranceBps, _virtualShares);
        require(!fell, reason);
    }
}
