// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {ProtectionBase} from "../ProtectionBase.sol";
import {ISafeExecution} from "./ISafeExecution.sol";

/// @title The policy of `SafeTxShapeAssertion`, and its errors
abstract contract SafeTxShapeHelpers is ProtectionBase {
    /// @notice A contract or account that the Safe may call.
    struct TargetPolicy {
        address target;
        // If false, each function needs a `SelectorPolicy`.
        bool allowAnySelector;
        bool allowEmptyCalldata;
        // Calldata of 1 to 3 bytes.
        bool allowFallbackCalldata;
        // For the three cases above.
        bool allowNonzeroValue;
    }

    /// @notice One function of a listed target.
    struct SelectorPolicy {
        address target;
        bytes4 selector;
        bool allowNonzeroValue;
    }

    /// @notice A function that executes packed entries as `MultiSend.multiSend` does. Its entries are judged one by one.
    struct BatchExecutorPolicy {
        address executor;
        bytes4 selector;
        bool allowDelegateCall;
        // From 1 to 4.
        uint256 maxActions;
        // Must be false.
        bool allowNested;
    }

    /// @notice An approval that the Safe may give. The amounts apply to the two ERC-20 kinds.
    struct ApprovalPolicy {
        address token;
        address spender;
        uint8 kind;
        uint256 maxAmount;
        bool allowUnlimited;
    }

    uint8 public constant APPROVAL_KIND_ERC20_APPROVE = 1;
    uint8 public constant APPROVAL_KIND_ERC20_INCREASE_ALLOWANCE = 2;
    uint8 public constant APPROVAL_KIND_ERC721_APPROVE = 3;
    uint8 public constant APPROVAL_KIND_ERC721_SET_APPROVAL_FOR_ALL = 4;
    uint8 public constant APPROVAL_KIND_ERC1155_SET_APPROVAL_FOR_ALL = 5;

    bytes4 public constant EXEC_TRANSACTION_SELECTOR = ISafeExecution.execTransaction.selector;
    bytes4 public constant EXEC_TRANSACTION_FROM_MODULE_SELECTOR = ISafeExecution.execTransactionFromModule.selector;
    bytes4 public constant EXEC_TRANSACTION_FROM_MODULE_RETURN_DATA_SELECTOR = ISafeExecution
        .execTransactionFromModuleReturnData
        .selector;
    bytes4 public constant MULTISEND_SELECTOR = bytes4(keccak256("multiSend(bytes)"));
    bytes4 public constant APPROVE_SELECTOR = bytes4(keccak256("approve(address,uint256)"));
    bytes4 public constant INCREASE_ALLOWANCE_SELECTOR = bytes4(keccak256("increaseAllowance(address,uint256)"));
    bytes4 public constant SET_APPROVAL_FOR_ALL_SELECTOR = bytes4(keccak256("setApprovalForAll(address,bool)"));

    uint256 private constant MAX_BATCH_ACTIONS = 4;

    bool public immutable moduleExecutionEnabled;
    TargetPolicy[] public targetPolicies;
    SelectorPolicy[] public selectorPolicies;
    BatchExecutorPolicy[] public batchExecutorPolicies;
    ApprovalPolicy[] public approvalPolicies;
    address[] public allowedModules;

    // Positions in the lists, counted from 1 so that 0 means none. A run costs the same however long the lists are.
    mapping(address => uint256) internal targetPosition;
    mapping(address => mapping(bytes4 => uint256)) internal selectorPosition;
    mapping(address => mapping(bytes4 => uint256)) internal batchExecutorPosition;
    /// @dev By token, spender and kind.
    mapping(address => mapping(address => mapping(uint8 => uint256))) internal approvalPosition;
    mapping(address => mapping(uint8 => bool)) internal tokenHasApprovalKind;
    mapping(address => bool) internal isAllowedModule;

    error SafeTxShapeInvalidPolicy();
    error SafeTxShapeDuplicateTarget(address target);
    error SafeTxShapeDuplicateSelector(address target, bytes4 selector);
    error SafeTxShapeDuplicateBatchExecutor(address executor, bytes4 selector);
    error SafeTxShapeDuplicateApprovalPolicy(address token, address spender, uint8 kind);
    error SafeTxShapeDuplicateModule(address module);

    error SafeTxShapeTriggeredCallNotFound(bytes4 selector, uint256 callStart);
    error SafeTxShapeUnsupportedEntrypoint(bytes4 selector);
    /// @notice The calldata of the Safe, or of a batch, cannot be decoded.
    error SafeTxShapeBatchPayloadMalformed();
    /// @notice A refund would pay anyone in any token, outside the policy.
    error SafeTxShapeGasRefundBlocked(uint256 gasPrice);
    error SafeTxShapeUnknownOperation(uint8 operation);
    /// @dev Never raised. It is here for code that names it.
    error SafeTxShapeCalldataTooShort(address target, uint256 length);

    error SafeTxShapeModuleExecutionDisabled(address module);
    error SafeTxShapeModuleNotAllowed(address module);

    error SafeTxShapeDelegateCallBlocked(address target);
    error SafeTxShapeInnerDelegateCallBlocked(address target);
    error SafeTxShapeBatchDelegateCallNotAllowed(address executor);
    error SafeTxShapeBatchTooManyActions(uint256 maxActions);
    error SafeTxShapeNestedBatchBlocked(address executor);

    error SafeTxShapeUnknownTarget(address target);
    error SafeTxShapeEmptyCalldataBlocked(address target);
    error SafeTxShapeFallbackCalldataBlocked(address target, uint256 length);
    error SafeTxShapeSelectorNotAllowed(address target, bytes4 selector);
    error SafeTxShapeNativeValueBlocked(address target, bytes4 selector, uint256 value);

    error SafeTxShapeApprovalMalformed(address token, bytes4 selector);
    error SafeTxShapeApprovalTokenUnconfigured(address token, bytes4 selector);
    error SafeTxShapeApprovalSpenderNotAllowed(address token, address spender, uint8 kind);
    error SafeTxShapeApprovalUnlimitedBlocked(address token, address spender, uint8 kind);
    /// @param amount For an increase, the allowance that results.
    error SafeTxShapeApprovalAmountAboveCap(
        address token,
        address spender,
        uint8 kind,
        uint256 amount,
        uint256 maxAmount
    );
    error SafeTxShapeAllowanceReadFailed(address token, address spender);
    error SafeTxShapeMixedApprovalMethodsBlocked();

    constructor(
        TargetPolicy[] memory targetPolicies_,
        SelectorPolicy[] memory selectorPolicies_,
        BatchExecutorPolicy[] memory batchExecutorPolicies_,
        ApprovalPolicy[] memory approvalPolicies_,
        bool moduleExecutionEnabled_,
        address[] memory allowedModules_
    ) {
        _requireValidPolicy(targetPolicies_.length != 0 && (!moduleExecutionEnabled_ || allowedModules_.length != 0));
        moduleExecutionEnabled = moduleExecutionEnabled_;
        for (uint256 i; i < targetPolicies_.length; ++i) _addTarget(targetPolicies_[i]);
        for (uint256 i; i < selectorPolicies_.length; ++i) _addSelector(selectorPolicies_[i]);
        for (uint256 i; i < batchExecutorPolicies_.length; ++i) _addBatchExecutor(batchExecutorPolicies_[i]);
        for (uint256 i; i < approvalPolicies_.length; ++i) _addApproval(approvalPolicies_[i]);
        for (uint256 i; i < allowedModules_.length; ++i) _addModule(allowedModules_[i]);
    }

    function targetPolicyCount() external view returns (uint256) {
        return targetPolicies.length;
    }

    function selectorPolicyCount() external view returns (uint256) {
        return selectorPolicies.length;
    }

    function batchExecutorPolicyCount() external view returns (uint256) {
        return batchExecutorPolicies.length;
    }

    function approvalPolicyCount() external view returns (uint256) {
        return approvalPolicies.length;
    }

    function allowedModuleCount() external view returns (uint256) {
        return allowedModules.length;
    }

    function _addTarget(TargetPolicy memory policy) private {
        _requireValidPolicy(policy.target != address(0));
        if (targetPosition[policy.target] != 0) revert SafeTxShapeDuplicateTarget(policy.target);
        targetPolicies.push(policy);
        targetPosition[policy.target] = targetPolicies.length;
    }

    function _addSelector(SelectorPolicy memory policy) private {
        (address target, bytes4 selector) = (policy.target, policy.selector);
        _requireValidPolicy(targetPosition[target] != 0 && selector != 0);
        if (selectorPosition[target][selector] != 0) revert SafeTxShapeDuplicateSelector(target, selector);
        selectorPolicies.push(policy);
        selectorPosition[target][selector] = selectorPolicies.length;
    }

    function _addBatchExecutor(BatchExecutorPolicy memory policy) private {
        (address executor, bytes4 selector) = (policy.executor, policy.selector);
        _requireValidPolicy(executor != address(0) && selector != 0 && !policy.allowNested);
        _requireValidPolicy(policy.maxActions != 0 && policy.maxActions <= MAX_BATCH_ACTIONS);
        if (batchExecutorPosition[executor][selector] != 0)
            revert SafeTxShapeDuplicateBatchExecutor(executor, selector);
        batchExecutorPolicies.push(policy);
        batchExecutorPosition[executor][selector] = batchExecutorPolicies.length;
    }

    function _addApproval(ApprovalPolicy memory policy) private {
        (address token, address spender, uint8 kind) = (policy.token, policy.spender, policy.kind);
        _requireValidPolicy(token != address(0) && spender != address(0));
        _requireValidPolicy(kind >= APPROVAL_KIND_ERC20_APPROVE && kind <= APPROVAL_KIND_ERC1155_SET_APPROVAL_FOR_ALL);
        if (approvalPosition[token][spender][kind] != 0)
            revert SafeTxShapeDuplicateApprovalPolicy(token, spender, kind);
        approvalPolicies.push(policy);
        approvalPosition[token][spender][kind] = approvalPolicies.length;

        mapping(uint8 => bool) storage kinds = tokenHasApprovalKind[token];
        kinds[kind] = true;
        // The two share a selector, so the token must decide which one a call is.
        _requireValidPolicy(!(kinds[APPROVAL_KIND_ERC20_APPROVE] && kinds[APPROVAL_KIND_ERC721_APPROVE]));
    }

    function _addModule(address module) private {
        _requireValidPolicy(module != address(0));
        if (isAllowedModule[module]) revert SafeTxShapeDuplicateModule(module);
        allowedModules.push(module);
        isAllowedModule[module] = true;
    }

    function _requireValidPolicy(bool valid) private pure {
        if (!valid) revert SafeTxShapeInvalidPolicy();
    }
}
