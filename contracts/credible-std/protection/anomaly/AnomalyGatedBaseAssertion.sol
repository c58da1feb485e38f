// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {Sensitivity} from "../../Sensitivity.sol";
import {IERC20BalanceReaderLike} from "../../utils/ForkUtils.sol";
import {ProtectionBase} from "../ProtectionBase.sol";

/// @title The base of the protections that run only on a transaction that Phylax's model flags
/// @notice A flag alone may be a false alarm, so they reject only when one of the tests below finds damage. Each test
/// compares the state after the transaction with the state before it.
abstract contract AnomalyGatedBaseAssertion is ProtectionBase {
    /// @dev The slots of ERC-1967.
    bytes32 private constant ERC1967_IMPLEMENTATION = bytes32(uint256(keccak256("eip1967.proxy.implementation")) - 1);
    bytes32 private constant ERC1967_ADMIN = bytes32(uint256(keccak256("eip1967.proxy.admin")) - 1);
    uint64 private constant DRAIN_BALANCE_GAS = 50_000;

    /// @dev The contract for which the model scores transactions.
    address internal immutable target;
    /// @dev From 1 to 10: see `Sensitivity`.
    uint8 internal immutable sensitivity;

    error ZeroTarget();
    error SensitivityOutOfRange();
    /// @notice A test is set up so that it could never, or would always, find damage.
    error HeuristicMisconfigured();

    constructor(address _target, uint8 _sensitivity) {
        if (_target == address(0)) revert ZeroTarget();
        if (!Sensitivity.isValid(_sensitivity)) revert SensitivityOutOfRange();
        target = _target;
        sensitivity = _sensitivity;
    }

    /// @notice Runs `fnSelector` when the transaction is flagged for `target`.
    function _registerAnomalyTrigger(bytes4 fnSelector) internal view {
        watchAnomaly(target, fnSelector, sensitivity);
    }

    /// @notice Whether the net outflow of `token`, by its `Transfer` events, is at least `fracBps` of the balance before.
    /// @dev False when that balance is zero or cannot be read with 50,000 gas.
    function _drains(address outflowTarget, address token, uint256 fracBps) internal view returns (bool) {
        bytes memory query = abi.encodeCall(IERC20BalanceReaderLike.balanceOf, (outflowTarget));
        PhEvm.StaticCallResult memory answer = ph.staticcallAt(token, query, DRAIN_BALANCE_GAS, _preTx());
        if (!answer.ok || answer.data.length < 32) return false;
        uint256 balance = abi.decode(answer.data, (uint256));
        return balance != 0 && ph.ratioGe(_netTokenOutflow(outflowTarget, token), balance, fracBps, 10_000, 0);
    }

    /// @notice Whether the implementation or the admin of an ERC-1967 proxy differs, or the value in `ownerSlot` does.
    /// @param watched Zero means `target`.
    /// @param ownerSlot Zero means that there is none, so slot 0 cannot be watched.
    function _upgraded(address watched, bytes32 ownerSlot) internal view returns (bool) {
        if (watched == address(0)) watched = target;
        return
            _slotDiffers(watched, ERC1967_IMPLEMENTATION) ||
            _slotDiffers(watched, ERC1967_ADMIN) ||
            (ownerSlot != 0 && _slotDiffers(watched, ownerSlot));
    }

    /// @notice Whether the share price of an ERC-4626 vault moved, up or down, by more than the tolerance.
    function _accountingBroke(address vault, uint256 toleranceBps) internal view returns (bool) {
        return !ph.assetsMatchSharePriceAt(vault, toleranceBps, _preTx(), _postTx());
    }

    /// @notice Whether the first word of the answer to `query` moved, up or down, by more than the tolerance.
    function _oracleDeviated(address oracleTarget, bytes memory query, uint256 toleranceBps) internal returns (bool) {
        return !ph.oracleSanityAt(oracleTarget, query, toleranceBps, _preTx(), _postTx());
    }

    function _requireDrainSettings(address holder, address token, uint256 fracBps) internal pure {
        if (holder == address(0) || token == address(0) || fracBps == 0 || fracBps > 10_000) {
            revert HeuristicMisconfigured();
        }
    }

    function _requireAccountingSettings(address vault) internal pure {
        if (vault == address(0)) revert HeuristicMisconfigured();
    }

    function _requireOracleSettings(address oracleTarget, bytes memory query) internal pure {
        if (oracleTarget == address(0) || query.length < 4) revert HeuristicMisconfigured();
    }

    function _netTokenOutflow(address holder, address token) private view returns (uint256) {
        PhEvm.Erc20TransferData[] memory sums = _reducedErc20BalanceDeltasAt(token, _postTx());
        uint256 sent;
        uint256 received;
        for (uint256 i; i < sums.length; ++i) {
            if (sums[i].from == holder) sent += sums[i].value;
            if (sums[i].to == holder) received += sums[i].value;
        }
        return _consumedBetween(sent, received);
    }

    function _slotDiffers(address account, bytes32 slot) private view returns (bool) {
        return ph.loadStateAt(account, slot, _preTx()) != ph.loadStateAt(account, slot, _postTx());
    }
}
