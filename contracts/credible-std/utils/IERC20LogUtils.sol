// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../PhEvm.sol";
import {LogUtils} from "./LogUtils.sol";

/// @title Queries for ERC-20 events, and their decoding
library IERC20LogUtils {
    using LogUtils for PhEvm.Log;

    /// @notice An ERC-20 `Approval` event.
    struct ApprovalData {
        address token_addr;
        address owner;
        address spender;
        uint256 value;
    }

    bytes32 internal constant TRANSFER_EVENT_SIGNATURE = keccak256("Transfer(address,address,uint256)");
    bytes32 internal constant APPROVAL_EVENT_SIGNATURE = keccak256("Approval(address,address,uint256)");

    /// @notice A query for the `Transfer` events of `token`, or of every contract if it is zero.
    function transferQuery(address token) internal pure returns (PhEvm.LogQuery memory query) {
        return PhEvm.LogQuery(token, TRANSFER_EVENT_SIGNATURE);
    }

    /// @notice A query for the `Approval` events of `token`, or of every contract if it is zero.
    function approvalQuery(address token) internal pure returns (PhEvm.LogQuery memory query) {
        return PhEvm.LogQuery(token, APPROVAL_EVENT_SIGNATURE);
    }

    /// @notice Whether the log is an ERC-20 `Transfer`. That of ERC-721 has the same signature, and is not.
    function isTransfer(PhEvm.Log memory log) internal pure returns (bool) {
        return _isErc20Event(log, TRANSFER_EVENT_SIGNATURE);
    }

    /// @notice Whether the log is an ERC-20 `Approval`. That of ERC-721 has the same signature, and is not.
    function isApproval(PhEvm.Log memory log) internal pure returns (bool) {
        return _isErc20Event(log, APPROVAL_EVENT_SIGNATURE);
    }

    /// @notice The fields of a `Transfer`. Reverts on any other log.
    function decodeTransfer(PhEvm.Log memory log) internal pure returns (PhEvm.Erc20TransferData memory transfer) {
        require(isTransfer(log), "IERC20LogUtils: invalid Transfer log");
        return PhEvm.Erc20TransferData(log.emitter, log.indexedAddress(0), log.indexedAddress(1), _amount(log));
    }

    /// @notice The fields of an `Approval`. Reverts on any other log.
    function decodeApproval(PhEvm.Log memory log) internal pure returns (ApprovalData memory approval) {
        require(isApproval(log), "IERC20LogUtils: invalid Approval log");
        return ApprovalData(log.emitter, log.indexedAddress(0), log.indexedAddress(1), _amount(log));
    }

    /// @notice `decodeTransfer` for each log: one that is no `Transfer` reverts the whole.
    function decodeTransfers(
        PhEvm.Log[] memory logs
    ) internal pure returns (PhEvm.Erc20TransferData[] memory transfers) {
        transfers = new PhEvm.Erc20TransferData[](logs.length);
        for (uint256 i; i < logs.length; ++i) transfers[i] = decodeTransfer(logs[i]);
    }

    /// @notice `decodeApproval` for each log: one that is no `Approval` reverts the whole.
    function decodeApprovals(PhEvm.Log[] memory logs) internal pure returns (ApprovalData[] memory approvals) {
        approvals = new ApprovalData[](logs.length);
        for (uint256 i; i < logs.length; ++i) approvals[i] = decodeApproval(logs[i]);
    }

    function _isErc20Event(PhEvm.Log memory log, bytes32 eventSig) private pure returns (bool) {
        return log.isSig(eventSig) && log.topics.length == 3 && log.data.length == 32;
    }

    function _amount(PhEvm.Log memory log) private pure returns (uint256) {
        return abi.decode(log.data, (uint256));
    }
}
