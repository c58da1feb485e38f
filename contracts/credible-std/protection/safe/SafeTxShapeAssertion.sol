// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {TriggeringCall} from "../TriggeringCall.sol";
import {SafeTxShapeApprovals} from "./SafeTxShapeApprovals.sol";
import {SafeTxShapeHelpers} from "./SafeTxShapeHelpers.sol";

/// @title A Safe makes only the calls that a policy allows
/// @notice Ready to register, with the Safe as the adopter. It judges what the owners or a module ask the Safe to do,
/// and each entry of a batch. It does not see what an allowed target does in turn, nor approvals by signature.
contract SafeTxShapeAssertion is SafeTxShapeApprovals {
    constructor(
        TargetPolicy[] memory targetPolicies_,
        SelectorPolicy[] memory selectorPolicies_,
        BatchExecutorPolicy[] memory batchExecutorPolicies_,
        ApprovalPolicy[] memory approvalPolicies_,
        bool moduleExecutionEnabled_,
        address[] memory allowedModules_
    )
        SafeTxShapeHelpers(
            targetPolicies_,
            selectorPolicies_,
            batchExecutorPolicies_,
            approvalPolicies_,
            moduleExecutionEnabled_,
            allowedModules_
        )
    {}

    /// @notice Runs all five functions for each execution.
    function triggers() external view virtual override {
        _registerForEachExecution(this.assertSafeModulePolicy.selector);
        _registerForEachExecution(this.assertSafeDelegateCallPolicy.selector);
        _registerForEachExecution(this.assertSafeTargetSelectorPolicy.selector);
        _registerForEachExecution(this.assertSafeBatchPolicy.selector);
        _registerForEachExecution(this.assertSafeApprovalPolicy.selector);
    }

    /// @notice Only a listed module acts, and only if modules are enabled. The other four functions judge it too.
    function assertSafeModulePolicy() external view {
        PhEvm.TriggerContext memory context = ph.context();
        _decodeAction(context);
        if (context.selector == EXEC_TRANSACTION_SELECTOR) return;

        (bool found, address module) = TriggeringCall.findCaller(ph, ph.getAssertionAdopter(), context);
        if (!found) revert SafeTxShapeTriggeredCallNotFound(context.selector, context.callStart);
        if (!moduleExecutionEnabled) revert SafeTxShapeModuleExecutionDisabled(module);
        if (!isAllowedModule[module]) revert SafeTxShapeModuleNotAllowed(module);
    }

    /// @notice The Safe delegates to nothing but a listed batch executor.
    function assertSafeDelegateCallPolicy() external view {
        Execution memory execution = _triggeredExecution();
        for (uint256 i; i < execution.steps.length; ++i) {
            Action memory step = execution.steps[i];
            if (step.operation != OPERATION_DELEGATECALL) continue;
            if (execution.isBatch) revert SafeTxShapeInnerDelegateCallBlocked(step.target);
            revert SafeTxShapeDelegateCallBlocked(step.target);
        }
    }

    /// @notice Each call has a listed target, and a function and value that the target's policy allows.
    function assertSafeTargetSelectorPolicy() external view {
        Action[] memory steps = _triggeredExecution().steps;
        for (uint256 i; i < steps.length; ++i) {
            Action memory step = steps[i];
            if (step.operation == OPERATION_DELEGATECALL) continue;
            bool allowsValue = _requireAllowedCall(step);
            if (step.value != 0 && !allowsValue)
                revert SafeTxShapeNativeValueBlocked(step.target, step.selector, step.value);
        }
    }

    /// @notice A batch is short, and has neither a delegatecall nor another batch in it.
    function assertSafeBatchPolicy() external view {
        Execution memory execution = _triggeredExecution();
        if (!execution.isBatch) return;
        for (uint256 i; i < execution.steps.length; ++i) {
            Action memory step = execution.steps[i];
            if (i == execution.maxActions) revert SafeTxShapeBatchTooManyActions(execution.maxActions);
            if (step.operation == OPERATION_DELEGATECALL) revert SafeTxShapeInnerDelegateCallBlocked(step.target);
            if (batchExecutorPosition[step.target][step.selector] != 0)
                revert SafeTxShapeNestedBatchBlocked(step.target);
        }
    }

    /// @notice Each approval has a listed token and spender, and stays within its cap.
    /// @dev A revocation needs a listed token too, but may name any spender.
    function assertSafeApprovalPolicy() external view {
        Execution memory execution = _triggeredExecution();
        if (execution.isBatch && execution.steps.length > execution.maxActions) {
            revert SafeTxShapeBatchTooManyActions(execution.maxActions);
        }
        _requireAllowedApprovals(execution);
    }

    function _registerForEachExecution(bytes4 fnSelector) private view {
        registerFnCallTrigger(fnSelector, EXEC_TRANSACTION_SELECTOR);
        registerFnCallTrigger(fnSelector, EXEC_TRANSACTION_FROM_MODULE_SELECTOR);
        registerFnCallTrigger(fnSelector, EXEC_TRANSACTION_FROM_MODULE_RETURN_DATA_SELECTOR);
    }

    function _requireAllowedCall(Action memory call) private view returns (bool allowsValue) {
        uint256 position = targetPosition[call.target];
        if (position == 0) revert SafeTxShapeUnknownTarget(call.target);
        TargetPolicy storage policy = targetPolicies[position - 1];

        if (call.length == 0) {
            if (!policy.allowEmptyCalldata) revert SafeTxShapeEmptyCalldataBlocked(call.target);
        } else if (call.length < 4) {
            if (!policy.allowFallbackCalldata) revert SafeTxShapeFallbackCalldataBlocked(call.target, call.length);
        } else if (!policy.allowAnySelector) {
            position = selectorPosition[call.target][call.selector];
            if (position == 0) revert SafeTxShapeSelectorNotAllowed(call.target, call.selector);
            return selectorPolicies[position - 1].allowNonzeroValue;
        }
        return policy.allowNonzeroValue;
    }
}
