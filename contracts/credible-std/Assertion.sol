// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "./PhEvm.sol";
import {AssertionSpec, SpecRecorder} from "./SpecRecorder.sol";
import {StateChanges} from "./StateChanges.sol";
import {TriggerRecorder} from "./TriggerRecorder.sol";
import {ForkUtils} from "./utils/ForkUtils.sol";

/// @title The base of every assertion
/// @notice Write external functions without parameters that revert when a transaction must not be included, and say in
/// `triggers()` when each runs. The contract that an assertion protects is its adopter.
/// @dev The constructor and `triggers()` execute in an empty world: they can read no other contract, nor use `ph`.
/// A function runs once for a transaction however many of its triggers match, except where a trigger says otherwise.
abstract contract Assertion is ForkUtils, StateChanges {
    TriggerRecorder internal constant triggerRecorder = TriggerRecorder(0x55BB9AD8Dc1EE06D47279fC2B23Cd755B7f2d326);
    SpecRecorder internal constant specRecorder = SpecRecorder(0x3Cf4A3c0A0AF502eEf5907CC92584B70f01D686d);
    /// @dev Holds the spec plus one if `ProtectionBase` has registered it. An override in that contract would not do:
    /// Solidity would then refuse a contract that inherits both a protection and another `Assertion`.
    bytes32 internal constant PROTECTION_SPEC_SLOT = keccak256("credible-std.protection.spec");

    /// @notice Registers at least one trigger. Called once, after the constructor.
    function triggers() external view virtual;

    /// @notice Chooses the cheatcodes that this assertion may use. Call it once, in the constructor.
    /// @dev A protection has registered its spec already, and the call may only repeat it.
    function registerAssertionSpec(AssertionSpec spec) internal view virtual {
        bytes32 slot = PROTECTION_SPEC_SLOT;
        uint256 registered;
        assembly ("memory-safe") {
            registered := sload(slot)
        }
        if (registered != 0) {
            require(
                registered == uint256(spec) + 1,
                "A protection registers its own spec: override _assertionSpec() to change it"
            );
            return;
        }
        // The recorder has no code, which a high-level call would refuse.
        (bool recorded, ) = address(specRecorder).staticcall(
            abi.encodeCall(SpecRecorder.registerAssertionSpec, (spec))
        );
        require(recorded, "Assertion: spec registration failed");
    }

    /// @notice Runs `fnSelector` when the adopter is called at any depth. Static calls and plain ETH transfers count.
    function registerCallTrigger(bytes4 fnSelector) internal view {
        triggerRecorder.registerCallTrigger(fnSelector);
    }

    /// @notice Runs `fnSelector` when the adopter's function `triggerSelector` is called at any depth.
    function registerCallTrigger(bytes4 fnSelector, bytes4 triggerSelector) internal view {
        triggerRecorder.registerCallTrigger(fnSelector, triggerSelector);
    }

    /// @notice Runs `fnSelector` when any slot of the adopter changes, even if it is then restored.
    function registerStorageChangeTrigger(bytes4 fnSelector) internal view {
        triggerRecorder.registerStorageChangeTrigger(fnSelector);
    }

    /// @notice Runs `fnSelector` when `slot` of the adopter changes, even if it is then restored.
    function registerStorageChangeTrigger(bytes4 fnSelector, bytes32 slot) internal view {
        triggerRecorder.registerStorageChangeTrigger(fnSelector, slot);
    }

    /// @notice Runs `fnSelector` when ETH moves to or from the adopter. Gas payments do not count.
    function registerBalanceChangeTrigger(bytes4 fnSelector) internal view {
        triggerRecorder.registerBalanceChangeTrigger(fnSelector);
    }

    /// @notice Runs `fnSelector` once for each call of the adopter's `triggerSelector`. `ph.context()` names the call.
    function registerFnCallTrigger(bytes4 fnSelector, bytes4 triggerSelector) internal view {
        triggerRecorder.registerFnCallTrigger(fnSelector, triggerSelector);
    }

    /// @notice Runs `fnSelector` after a transaction that touched the adopter.
    /// @dev A token that moves the adopter's funds without calling it does not touch it.
    function registerTxEndTrigger(bytes4 fnSelector) internal view {
        triggerRecorder.registerTxEndTrigger(fnSelector);
    }

    /// @notice Runs `fnSelector` when `token` logs a transfer to or from the adopter.
    function registerErc20ChangeTrigger(bytes4 fnSelector, address token) internal view {
        triggerRecorder.registerErc20ChangeTrigger(fnSelector, token);
    }

    /// @notice Runs `fnSelector` when the adopter's net outflow of `token` over a rolling window is above a threshold.
    /// @dev The breach alone rejects nothing: the function decides, and `ph.outflowContext()` gives it the figures.
    /// @param thresholdBps In basis points of the adopter's balance before the oldest flow in the window.
    /// @param windowDuration In seconds, at least 10.
    function watchCumulativeOutflow(
        address token,
        uint256 thresholdBps,
        uint256 windowDuration,
        bytes4 fnSelector
    ) internal view {
        triggerRecorder.watchCumulativeOutflow(token, thresholdBps, windowDuration, fnSelector);
    }

    /// @notice The mirror image of `watchCumulativeOutflow`, with `ph.inflowContext()`.
    function watchCumulativeInflow(
        address token,
        uint256 thresholdBps,
        uint256 windowDuration,
        bytes4 fnSelector
    ) internal view {
        triggerRecorder.watchCumulativeInflow(token, thresholdBps, windowDuration, fnSelector);
    }

    /// @notice Runs `fnSelector` when Phylax's hosted model flags the transaction for `target`.
    /// @dev Under Hardhat nothing is flagged unless a test says so.
    /// @param sensitivity From 1 to 10: see `Sensitivity`.
    function watchAnomaly(address target, bytes4 fnSelector, uint8 sensitivity) internal view {
        triggerRecorder.watchAnomaly(target, fnSelector, sensitivity);
    }

    /// @notice The first `limit` successful calls of `selector` on `target`.
    function _matchingCalls(
        address target,
        bytes4 selector,
        uint256 limit
    ) internal view returns (PhEvm.TriggerCall[] memory) {
        return ph.matchingCalls(target, selector, _successOnlyFilter(), limit);
    }

    /// @notice A filter for successful calls of any opcode at any depth.
    function _successOnlyFilter() internal pure returns (PhEvm.CallFilter memory filter) {
        filter.maxDepth = type(uint32).max;
        filter.successOnly = true;
    }

    /// @notice The snapshot before the transaction.
    function _preTx() internal pure returns (PhEvm.ForkId memory) {
        return PhEvm.ForkId(0, 0);
    }

    /// @notice The snapshot after the transaction.
    function _postTx() internal pure returns (PhEvm.ForkId memory) {
        return PhEvm.ForkId(1, 0);
    }

    /// @notice The snapshot on entry to a call, before its value moves.
    function _preCall(uint256 callId) internal pure returns (PhEvm.ForkId memory) {
        return PhEvm.ForkId(2, callId);
    }

    /// @notice The snapshot on exit from a call.
    function _postCall(uint256 callId) internal pure returns (PhEvm.ForkId memory) {
        return PhEvm.ForkId(3, callId);
    }
}
