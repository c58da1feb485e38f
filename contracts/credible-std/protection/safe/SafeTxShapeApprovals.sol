// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {SafeTxShapeDecoder} from "./SafeTxShapeDecoder.sol";

/// @title The rules for a Safe's token approvals
abstract contract SafeTxShapeApprovals is SafeTxShapeDecoder {
    /// @dev A selector and two words.
    uint256 private constant APPROVAL_LENGTH = 68;

    /// @notice Judges each `approve`, `increaseAllowance` and `setApprovalForAll` among the steps.
    function _requireAllowedApprovals(Execution memory execution) internal view {
        if (execution.isBatch) _requireOneApprovalMethod(execution.steps);
        for (uint256 i; i < execution.steps.length; ++i) {
            Action memory step = execution.steps[i];
            if (step.operation == OPERATION_DELEGATECALL) continue;
            if (step.selector == APPROVE_SELECTOR) _checkApprove(step);
            else if (step.selector == INCREASE_ALLOWANCE_SELECTOR) _checkIncrease(execution, i);
            else if (step.selector == SET_APPROVAL_FOR_ALL_SELECTOR) _checkApprovalForAll(step);
        }
    }

    /// @dev An increase is added to the allowance before the batch, which an `approve` within it would outdate.
    function _requireOneApprovalMethod(Action[] memory steps) private view {
        bool approves;
        bool increases;
        for (uint256 i; i < steps.length; ++i) {
            Action memory step = steps[i];
            if (_isWellFormedCall(step, APPROVE_SELECTOR)) {
                approves = approves || tokenHasApprovalKind[step.target][APPROVAL_KIND_ERC20_APPROVE];
            } else if (_isWellFormedCall(step, INCREASE_ALLOWANCE_SELECTOR)) {
                increases = increases || _argumentOf(step, 1) != 0;
            }
        }
        if (approves && increases) revert SafeTxShapeMixedApprovalMethodsBlocked();
    }

    function _checkApprove(Action memory step) private view {
        (address spender, uint256 amount) = _decodeApproval(step);
        uint8 kind = _approvalKind(step, APPROVAL_KIND_ERC20_APPROVE, APPROVAL_KIND_ERC721_APPROVE);
        if (kind == APPROVAL_KIND_ERC721_APPROVE) {
            if (spender != address(0)) _approvalPolicy(step.target, spender, kind);
        } else if (amount != 0) {
            ApprovalPolicy storage policy = _approvalPolicy(step.target, spender, kind);
            if (amount == type(uint256).max && !policy.allowUnlimited) {
                revert SafeTxShapeApprovalUnlimitedBlocked(step.target, spender, kind);
            }
            _requireWithinCap(policy, amount);
        }
    }

    /// @dev The increases of a batch add up, whatever is spent between them.
    function _checkIncrease(Execution memory execution, uint256 index) private view {
        Action memory step = execution.steps[index];
        (address spender, uint256 amount) = _decodeApproval(step);
        uint8 kind = APPROVAL_KIND_ERC20_INCREASE_ALLOWANCE;
        if (amount == 0 || !execution.isBatch) _approvalKind(step, kind, kind);
        if (amount == 0) return;

        ApprovalPolicy storage policy = _approvalPolicy(step.target, spender, kind);
        uint256 total = _allowanceBefore(execution, step.target, spender);
        for (uint256 i; i <= index; ++i) {
            Action memory earlier = execution.steps[i];
            if (earlier.target != step.target || !_isWellFormedCall(earlier, INCREASE_ALLOWANCE_SELECTOR)) continue;
            (address earlierSpender, uint256 increase) = _decodeApproval(earlier);
            if (earlierSpender != spender) continue;
            total = increase > type(uint256).max - total ? type(uint256).max : total + increase;
        }
        _requireWithinCap(policy, total);
    }

    function _checkApprovalForAll(Action memory step) private view {
        (address operator, uint256 approved) = _decodeApproval(step);
        if (approved > 1) revert SafeTxShapeApprovalMalformed(address(0), 0);
        uint8 erc1155 = APPROVAL_KIND_ERC1155_SET_APPROVAL_FOR_ALL;
        uint8 kind = _approvalKind(step, APPROVAL_KIND_ERC721_SET_APPROVAL_FOR_ALL, erc1155);
        if (approved == 1 && approvalPosition[step.target][operator][erc1155] == 0) {
            _approvalPolicy(step.target, operator, kind);
        }
    }

    function _decodeApproval(Action memory step) private pure returns (address spender, uint256 amount) {
        if (step.length != APPROVAL_LENGTH) revert SafeTxShapeApprovalMalformed(step.target, step.selector);
        return (address(uint160(_argumentOf(step, 0))), _argumentOf(step, 1));
    }

    function _isWellFormedCall(Action memory step, bytes4 selector) private pure returns (bool) {
        return step.selector == selector && step.length == APPROVAL_LENGTH && step.operation != OPERATION_DELEGATECALL;
    }

    /// @dev The first of two kinds for which the token has a policy. Rejects if it has neither.
    function _approvalKind(Action memory step, uint8 first, uint8 second) private view returns (uint8) {
        if (tokenHasApprovalKind[step.target][first]) return first;
        if (tokenHasApprovalKind[step.target][second]) return second;
        revert SafeTxShapeApprovalTokenUnconfigured(step.target, step.selector);
    }

    /// @dev Rejects if there is none.
    function _approvalPolicy(address token, address spender, uint8 kind) private view returns (ApprovalPolicy storage) {
        uint256 position = approvalPosition[token][spender][kind];
        if (position == 0) revert SafeTxShapeApprovalSpenderNotAllowed(token, spender, kind);
        return approvalPolicies[position - 1];
    }

    function _requireWithinCap(ApprovalPolicy storage policy, uint256 amount) private view {
        if (amount <= policy.maxAmount || (amount == type(uint256).max && policy.allowUnlimited)) return;
        revert SafeTxShapeApprovalAmountAboveCap(policy.token, policy.spender, policy.kind, amount, policy.maxAmount);
    }

    function _allowanceBefore(
        Execution memory execution,
        address token,
        address spender
    ) private view returns (uint256) {
        // The entries of a batch that the Safe calls, and does not delegate to, are sent by the executor.
        bool byExecutor = execution.isBatch && execution.action.operation != OPERATION_DELEGATECALL;
        address owner = byExecutor ? execution.action.target : ph.getAssertionAdopter();
        PhEvm.StaticCallResult memory answer = ph.staticcallAt(
            token,
            abi.encodeWithSignature("allowance(address,address)", owner, spender),
            FORK_VIEW_GAS,
            _preCall(execution.context.callStart)
        );
        if (!answer.ok || answer.data.length != 32) revert SafeTxShapeAllowanceReadFailed(token, spender);
        return abi.decode(answer.data, (uint256));
    }
}
