// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {ERC4626BaseAssertion} from "./ERC4626BaseAssertion.sol";
import {IERC4626} from "./IERC4626.sol";

/// @title A vault does what it previews
/// @notice What an operation returns is never worse for the caller than its preview just before, and better by no more
/// than `_maxPreviewDeviation()`.
/// @dev This trusts the return value. Add the share-price protection to catch a vault that returns one amount and
/// gives away another.
abstract contract ERC4626PreviewAssertion is ERC4626BaseAssertion {
    /// @param operation The selector of `deposit`, `mint`, `withdraw` or `redeem`.
    error ERC4626PreviewMismatch(bytes4 operation, uint256 previewed, uint256 actual);

    /// @notice A deposit gives at least the previewed shares.
    function assertDepositPreview() external view {
        _requirePreviewHeld(IERC4626.previewDeposit.selector, true);
    }

    /// @notice A mint takes at most the previewed assets.
    function assertMintPreview() external view {
        _requirePreviewHeld(IERC4626.previewMint.selector, false);
    }

    /// @notice A withdrawal takes at most the previewed shares.
    function assertWithdrawPreview() external view {
        _requirePreviewHeld(IERC4626.previewWithdraw.selector, false);
    }

    /// @notice A redemption gives at least the previewed assets.
    function assertRedeemPreview() external view {
        _requirePreviewHeld(IERC4626.previewRedeem.selector, true);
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

    /// @notice Calldata without its first four bytes.
    function _stripSelector(bytes memory input) internal pure returns (bytes memory args) {
        uint256 length = input.length - 4;
        args = bytes.concat(input);
        // Moves the length word over the selector of the copy: a loop over the bytes would cost far more gas.
        assembly ("memory-safe") {
            args := add(args, 4)
            mstore(args, length)
        }
    }

    /// @param callerReceives Whether the result is an amount that the caller gets, not one that the caller pays.
    function _requirePreviewHeld(bytes4 preview, bool callerReceives) private view {
        PhEvm.TriggerContext memory call = ph.context();
        // All four operations take the amount first.
        uint256 amount = abi.decode(_stripSelector(ph.callinputAt(call.callStart)), (uint256));
        uint256 previewed = _readUintAt(vault, abi.encodeWithSelector(preview, amount), _preCall(call.callStart));
        uint256 actual = abi.decode(ph.callOutputAt(call.callEnd), (uint256));

        (uint256 low, uint256 high) = callerReceives ? (previewed, actual) : (actual, previewed);
        if (low > high || high - low > _maxPreviewDeviation()) {
            revert ERC4626PreviewMismatch(call.selector, previewed, actual);
        }
    }
}
