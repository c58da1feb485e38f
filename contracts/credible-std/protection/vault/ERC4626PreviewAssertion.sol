// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {ERC4626BaseAssertion} from "./ERC4626BaseAssertion.sol";
import {IERC4626} from "./IERC4626.sol";
import {ERC4626PreviewRule} from "./shared/ERC4626PreviewRule.sol";

/// @title A vault does what it previews
/// @notice What an operation returns is never worse for the caller than its preview just before, and better by no more
/// than `_maxPreviewDeviation()`.
/// @dev This trusts the return value. Add the share-price protection to catch a vault that returns one amount and
/// gives away another.
abstract contract ERC4626PreviewAssertion is ERC4626BaseAssertion, ERC4626PreviewRule {
    /// @param operation The selector of `deposit`, `mint`, `withdraw` or `redeem`.
    error ERC4626PreviewMismatch(bytes4 operation, uint256 previewed, uint256 actual);

    /// @notice A deposit gives at least the previewed shares.
    function assertDepositPreview() external view {
        _requirePreviewHeld(IERC4626.previewDeposit.selector);
    }

    /// @notice A mint takes at most the previewed assets.
    function assertMintPreview() external view {
        _requirePreviewHeld(IERC4626.previewMint.selector);
    }

    /// @notice A withdrawal takes at most the previewed shares.
    function assertWithdrawPreview() external view {
        _requirePreviewHeld(IERC4626.previewWithdraw.selector);
    }

    /// @notice A redemption gives at least the previewed assets.
    function assertRedeemPreview() external view {
        _requirePreviewHeld(IERC4626.previewRedeem.selector);
    }

    /// @notice Call this in `triggers()`.
    function _registerPreviewTriggers() internal view {
        registerFnCallTrigger(this.assertDepositPreview.selector, IERC4626.deposit.selector);
        registerFnCallTrigger(this.assertMintPreview.selector, IERC4626.mint.selector);
        registerFnCallTrigger(this.assertWithdrawPreview.selector, IERC4626.withdraw.selector);
        registerFnCallTrigger(this.assertRedeemPreview.selector, IERC4626.redeem.selector);
    }

    /// @notice By how many units a result may beat its preview. Override it for a vault that rounds more than once.
    function _maxPreviewDeviation() internal view virtual returns (uint256) {
        return 1;
    }

    function _requirePreviewHeld(bytes4 preview) private view {
        PreviewedCall memory call = _previewedCall(vault, preview);
        if (call.isWorse || call.deviation > _maxPreviewDeviation()) {
            revert ERC4626PreviewMismatch(call.context.selector, call.previewed, call.actual);
        }
    }

    /// @notice Calldata without its first four bytes.
    function _stripSelector(bytes memory input) internal pure returns (bytes memory args) {
        return _argumentsIn(input);
    }
}
