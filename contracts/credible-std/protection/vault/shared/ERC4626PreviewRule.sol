// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../../PhEvm.sol";
import {ProtectionBase} from "../../ProtectionBase.sol";
import {IERC4626} from "../IERC4626.sol";

/// @title The comparison of an operation with its preview, for both editions
abstract contract ERC4626PreviewRule is ProtectionBase {
    /// @notice The operation that started the run.
    struct PreviewedCall {
        PhEvm.TriggerContext context;
        // Its calldata, without the selector.
        bytes arguments;
        // The first argument, which is the amount in all four operations.
        uint256 amount;
        uint256 previewed;
        uint256 actual;
        // Whether the caller got less, or paid more, than previewed.
        bool isWorse;
        uint256 deviation;
    }

    /// @param preview The selector of the operation's preview, which is asked just before the call.
    function _previewedCall(address called, bytes4 preview) internal view returns (PreviewedCall memory call) {
        call.context = ph.context();
        uint256 id = call.context.callStart;
        call.arguments = _argumentsIn(ph.callinputAt(id));
        call.amount = abi.decode(call.arguments, (uint256));
        uint256 previewed = _readUintAt(called, abi.encodeWithSelector(preview, call.amount), _preCall(id));
        uint256 actual = abi.decode(ph.callOutputAt(call.context.callEnd), (uint256));

        bool callerReceives = preview == IERC4626.previewDeposit.selector || preview == IERC4626.previewRedeem.selector;
        (call.previewed, call.actual) = (previewed, actual);
        call.isWorse = callerReceives ? actual < previewed : actual > previewed;
        call.deviation = actual > previewed ? actual - previewed : previewed - actual;
    }

    /// @notice Calldata without its first four bytes.
    function _argumentsIn(bytes memory input) internal pure returns (bytes memory args) {
        uint256 length = input.length - 4;
        args = bytes.concat(input);
        // Moves the length word over the selector of the copy: a loop over the bytes would cost far more gas.
        assembly ("memory-safe") {
            args := add(args, 4)
            mstore(args, length)
        }
    }
}
