// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

/// @title The recorder of an assertion's triggers
/// @notice Each function ties `fnSelector`, a function of the assertion, to an event at the adopter.
/// @dev Answers inside `triggers()` only. `Assertion` wraps each function, and says when it fires.
interface TriggerRecorder {
    function registerCallTrigger(bytes4 fnSelector) external view;

    function registerCallTrigger(bytes4 fnSelector, bytes4 triggerSelector) external view;

    function registerStorageChangeTrigger(bytes4 fnSelector) external view;

    function registerStorageChangeTrigger(bytes4 fnSelector, bytes32 slot) external view;

    function registerBalanceChangeTrigger(bytes4 fnSelector) external view;

    function registerFnCallTrigger(bytes4 fnSelector, bytes4 triggerSelector) external view;

    function registerTxEndTrigger(bytes4 fnSelector) external view;

    function registerErc20ChangeTrigger(bytes4 fnSelector, address token) external view;

    function watchCumulativeOutflow(
        address token,
        uint256 thresholdBps,
        uint256 windowDuration,
        bytes4 fnSelector
    ) external view;

    function watchCumulativeInflow(
        address token,
        uint256 thresholdBps,
        uint256 windowDuration,
        bytes4 fnSelector
    ) external view;

    function watchAnomaly(address target, bytes4 fnSelector, uint8 sensitivity) external view;
}
