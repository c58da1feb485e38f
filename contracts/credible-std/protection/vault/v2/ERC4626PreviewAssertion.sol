// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../../PhEvm.sol";
import {TriggeringCall} from "../../TriggeringCall.sol";
import {IERC4626} from "../IERC4626.sol";
import {ERC4626PreviewRule} from "../shared/ERC4626PreviewRule.sol";
import {ERC4626BaseAssertion} from "./ERC4626BaseAssertion.sol";

/// @title A vault does what it previews, and what it returns
/// @notice What an operation returns is never worse for the caller than its preview just before, and better by no more
/// than `_maxPreviewDeviation()`. Shares and assets move by exactly the amounts that it takes and returns.
/// @dev So it rejects a vault that mints or pays a fee within an operation, and an asset with a fee on transfer.
abstract contract ERC4626PreviewAssertion is ERC4626BaseAssertion, ERC4626PreviewRule {
    /// @dev The snapshots around an operation, and its name for the reasons.
    struct OperationSpan {
        string name;
        PhEvm.ForkId start;
        PhEvm.ForkId end;
    }

    /// @notice A deposit gives at least the previewed shares.
    function assertDepositPreview() external view {
        (PreviewedCall memory call, OperationSpan memory span) = _requirePreviewHeld(
            IERC4626.previewDeposit.selector,
            "deposit",
            "ERC4626: previewDeposit > actual shares"
        );
        _requireEntryEffects(call, span, call.amount, call.actual);
    }

    /// @notice A mint takes at most the previewed assets.
    function assertMintPreview() external view {
        (PreviewedCall memory call, OperationSpan memory span) = _requirePreviewHeld(
            IERC4626.previewMint.selector,
            "mint",
            "ERC4626: previewMint < actual assets"
        );
        _requireEntryEffects(call, span, call.actual, call.amount);
    }

    /// @notice A withdrawal takes at most the previewed shares.
    function assertWithdrawPreview() external view {
        (PreviewedCall memory call, OperationSpan memory span) = _requirePreviewHeld(
            IERC4626.previewWithdraw.selector,
            "withdraw",
            "ERC4626: previewWithdraw < actual shares"
        );
        _requireExitEffects(call, span, call.amount, call.actual);
    }

    /// @notice A redemption gives at least the previewed assets.
    function assertRedeemPreview() external view {
        (PreviewedCall memory call, OperationSpan memory span) = _requirePreviewHeld(
            IERC4626.previewRedeem.selector,
            "redeem",
            "ERC4626: previewRedeem > actual assets"
        );
        _requireExitEffects(call, span, call.actual, call.amount);
    }

    /// @notice Call this in `triggers()`.
    function _registerPreviewTriggers() internal view {
        registerFnCallTrigger(this.assertDepositPreview.selector, IERC4626.deposit.selector);
        registerFnCallTrigger(this.assertMintPreview.selector, IERC4626.mint.selector);
        registerFnCallTrigger(this.assertWithdrawPreview.selector, IERC4626.withdraw.selector);
        registerFnCallTrigger(this.assertRedeemPreview.selector, IERC4626.redeem.selector);
    }

    /// @notice By how many units a result may beat its preview: 0 for a vault that computes both alike.
    function _maxPreviewDeviation() internal view virtual returns (uint256);

    function _requirePreviewHeld(
        bytes4 preview,
        string memory name,
        string memory reasonIfWorse
    ) private view returns (PreviewedCall memory call, OperationSpan memory span) {
        PhEvm.TriggerContext memory context = ph.context();
        span = OperationSpan(name, _preCall(context.callStart), _postCall(context.callEnd));
        _requireVaultConfigurationAt(span.end);
        call = _previewedCall(vault, preview);
        require(!call.isWorse, reasonIfWorse);
        if (call.deviation > _maxPreviewDeviation()) {
            revert(string.concat("ERC4626: ", name, " preview deviates from actual"));
        }
    }

    function _requireEntryEffects(
        PreviewedCall memory call,
        OperationSpan memory span,
        uint256 assets,
        uint256 shares
    ) private view {
        (, address receiver) = abi.decode(call.arguments, (uint256, address));
        _requireBalanceMoved(span, "receiver shares", vault, receiver, 0, shares);
        _requireMoved(span, "supply", _totalSupplyAt(span.start), _totalSupplyAt(span.end), shares);

        (bool found, address payer) = TriggeringCall.findCaller(ph, vault, call.context);
        require(found, "ERC4626: triggered call not found");
        address custody = _assetCustodyAccount();
        _requireBalanceMoved(span, "asset payment", asset, custody, 0, payer == custody ? 0 : assets);
        if (payer != custody) _requireBalanceMoved(span, "payer assets", asset, payer, assets, 0);
    }

    function _requireExitEffects(
        PreviewedCall memory call,
        OperationSpan memory span,
        uint256 assets,
        uint256 shares
    ) private view {
        (, address receiver, address owner) = abi.decode(call.arguments, (uint256, address, address));
        _requireBalanceMoved(span, "owner shares", vault, owner, shares, 0);
        _requireMoved(span, "supply", _totalSupplyAt(span.end), _totalSupplyAt(span.start), shares);

        address custody = _assetCustodyAccount();
        if (receiver == custody) {
            _requireBalanceMoved(span, "asset payout", asset, custody, 0, 0);
        } else {
            _requireBalanceMoved(span, "vault assets", asset, custody, assets, 0);
            _requireBalanceMoved(span, "receiver assets", asset, receiver, 0, assets);
        }
    }

    /// @dev At most one of `loss` and `gain` is not zero.
    function _requireBalanceMoved(
        OperationSpan memory span,
        string memory subject,
        address token,
        address account,
        uint256 loss,
        uint256 gain
    ) private view {
        uint256 start = _readBalanceAt(token, account, span.start);
        uint256 end = _readBalanceAt(token, account, span.end);
        if (loss == 0) _requireMoved(span, subject, start, end, gain);
        else _requireMoved(span, subject, end, start, loss);
    }

    function _requireMoved(
        OperationSpan memory span,
        string memory subject,
        uint256 low,
        uint256 high,
        uint256 amount
    ) private pure {
        if (high < low || high - low != amount)
            revert(string.concat("ERC4626: ", span.name, " ", subject, " mismatch"));
    }

    /// @notice Calldata without its first four bytes.
    function _stripSelector(bytes memory input) internal pure returns (bytes memory args) {
        return _argumentsIn(input);
    }
}
