// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Credible} from "../Credible.sol";
import {PhEvm} from "../PhEvm.sol";

/// @notice The one function of a token that `ForkUtils` needs.
interface IERC20BalanceReaderLike {
    function balanceOf(address account) external view returns (uint256);
}

/// @title Typed reads at a snapshot
/// @dev Needs the Reshiram or Experimental spec. A read that fails reverts the run, and so rejects the transaction.
abstract contract ForkUtils is Credible {
    /// @dev The gas on offer to each read. Only what is used is charged, but all of it must be left.
    uint64 internal constant FORK_VIEW_GAS = 500_000;

    /// @notice The reason given when a read fails.
    function _viewFailureMessage() internal pure virtual returns (string memory) {
        return "staticcallAt failed";
    }

    /// @notice What `target` returns for `data` at a snapshot.
    function _viewAt(
        address target,
        bytes memory data,
        PhEvm.ForkId memory fork
    ) internal view returns (bytes memory resultData) {
        PhEvm.StaticCallResult memory result = ph.staticcallAt(target, data, FORK_VIEW_GAS, fork);
        if (!result.ok) revert(_viewFailureMessage());
        return result.data;
    }

    /// @notice `_viewAt`, decoded as `uint256`.
    function _readUintAt(
        address target,
        bytes memory data,
        PhEvm.ForkId memory fork
    ) internal view returns (uint256 value) {
        return abi.decode(_viewAt(target, data, fork), (uint256));
    }

    /// @notice `_viewAt`, decoded as `uint8`.
    function _readUint8At(
        address target,
        bytes memory data,
        PhEvm.ForkId memory fork
    ) internal view returns (uint8 value) {
        return abi.decode(_viewAt(target, data, fork), (uint8));
    }

    /// @notice `_viewAt`, decoded as `address`.
    function _readAddressAt(
        address target,
        bytes memory data,
        PhEvm.ForkId memory fork
    ) internal view returns (address value) {
        return abi.decode(_viewAt(target, data, fork), (address));
    }

    /// @notice `_viewAt`, decoded as `bool`.
    function _readBoolAt(
        address target,
        bytes memory data,
        PhEvm.ForkId memory fork
    ) internal view returns (bool value) {
        return abi.decode(_viewAt(target, data, fork), (bool));
    }

    /// @notice The token balance of `account` at a snapshot.
    function _readBalanceAt(
        address token,
        address account,
        PhEvm.ForkId memory fork
    ) internal view returns (uint256 balance) {
        return _readUintAt(token, abi.encodeCall(IERC20BalanceReaderLike.balanceOf, (account)), fork);
    }

    /// @notice The transfers of `token` up to a snapshot, summed for each sender and receiver.
    function _reducedErc20BalanceDeltasAt(
        address token,
        PhEvm.ForkId memory fork
    ) internal view returns (PhEvm.Erc20TransferData[] memory deltas) {
        return ph.reduceErc20BalanceDeltas(token, fork);
    }

    /// @notice How much of `token` went from `from` to `to` up to a snapshot.
    /// @dev Counted from the start of the transaction: for one call, subtract the amount at its `_preCall`.
    function _transferredValueAt(
        address token,
        address from,
        address to,
        PhEvm.ForkId memory fork
    ) internal view returns (uint256 value) {
        PhEvm.Erc20TransferData[] memory sums = _reducedErc20BalanceDeltasAt(token, fork);
        for (uint256 i; i < sums.length; ++i) {
            if (sums[i].from == from && sums[i].to == to) return sums[i].value;
        }
    }

    /// @notice By how much a value fell; zero if it did not.
    function _consumedBetween(uint256 beforeValue, uint256 afterValue) internal pure returns (uint256 consumed) {
        if (afterValue < beforeValue) consumed = beforeValue - afterValue;
    }
}
