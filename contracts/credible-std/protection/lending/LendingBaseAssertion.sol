// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {ProtectionBase} from "../ProtectionBase.sol";
import {ILendingProtectionSuite} from "./ILendingProtectionSuite.sol";
// Suites import their base through this file.
import {LendingProtectionSuiteBase} from "./LendingProtectionSuiteBase.sol";

/// @title Every operation of a lending protocol is safe
/// @notice After each call that the suite monitors: nothing was consumed beyond what there was before the call, and an
/// account that took on risk is solvent. Repairing the account later in the transaction does not help.
abstract contract LendingBaseAssertion is ProtectionBase {
    error LendingTriggeredCallNotFound(bytes4 selector, uint256 callStart);
    error LendingOperationAccountMissing(bytes4 selector);
    error LendingConsumptionCheckViolated(
        address account,
        bytes4 selector,
        ILendingProtectionSuite.OperationKind kind,
        bytes32 checkName,
        address asset,
        uint256 consumed,
        uint256 availableBefore
    );
    error LendingPostOperationSolvencyViolated(
        address account,
        bytes4 selector,
        ILendingProtectionSuite.OperationKind kind,
        bytes32 metricName,
        int256 metric,
        int256 threshold
    );

    /// @notice Runs `assertOperationSafety` for each call of a monitored function.
    function triggers() external view virtual override {
        bytes4[] memory selectors = _suite().getMonitoredSelectors();
        for (uint256 i; i < selectors.length; ++i) {
            registerFnCallTrigger(this.assertOperationSafety.selector, selectors[i]);
        }
    }

    /// @notice Checks the call that started the run.
    function assertOperationSafety() external view {
        _assertOperationSafety();
    }

    /// @notice The former name of `assertOperationSafety`. No trigger names it unless you override `triggers()`.
    function assertPostOperationSolvency() external view {
        _assertOperationSafety();
    }

    /// @notice The suite. Inherit it too, and return `this`.
    /// @dev A suite that the constructor creates has no code when Phylax's executor runs the assertion.
    function _suite() internal view virtual returns (ILendingProtectionSuite);

    function _assertOperationSafety() internal view {
        ILendingProtectionSuite suite = _suite();
        ILendingProtectionSuite.TriggeredCall memory triggered = _resolveTriggeredCall();
        ILendingProtectionSuite.OperationContext memory operation = suite.decodeOperation(triggered);
        PhEvm.ForkId memory afterFork = _postCall(triggered.callEnd);

        _assertConsumptionChecks(suite, triggered, operation, _preCall(triggered.callStart), afterFork);
        _assertPostOperationSolvency(suite, triggered, operation, afterFork);
    }

    function _assertConsumptionChecks(
        ILendingProtectionSuite suite,
        ILendingProtectionSuite.TriggeredCall memory triggered,
        ILendingProtectionSuite.OperationContext memory operation,
        PhEvm.ForkId memory beforeFork,
        PhEvm.ForkId memory afterFork
    ) internal view {
        ILendingProtectionSuite.ConsumptionCheck[] memory checks = suite.getConsumptionChecks(
            triggered,
            operation,
            beforeFork,
            afterFork
        );
        for (uint256 i; i < checks.length; ++i) {
            ILendingProtectionSuite.ConsumptionCheck memory check = checks[i];
            if (check.consumed > check.availableBefore) {
                revert LendingConsumptionCheckViolated(
                    check.account,
                    triggered.selector,
                    operation.kind,
                    check.checkName,
                    check.asset,
                    check.consumed,
                    check.availableBefore
                );
            }
        }
    }

    function _assertPostOperationSolvency(
        ILendingProtectionSuite suite,
        ILendingProtectionSuite.TriggeredCall memory triggered,
        ILendingProtectionSuite.OperationContext memory operation,
        PhEvm.ForkId memory afterFork
    ) internal view {
        if (!suite.shouldCheckPostOperationSolvency(operation)) return;
        if (operation.account == address(0)) revert LendingOperationAccountMissing(triggered.selector);

        ILendingProtectionSuite.SolvencyState memory solvency = suite
            .getAccountSnapshot(operation.account, afterFork)
            .solvency;
        if (!solvency.isSolvent) {
            revert LendingPostOperationSolvencyViolated(
                operation.account,
                triggered.selector,
                operation.kind,
                solvency.metricName,
                solvency.metric,
                solvency.threshold
            );
        }
    }

    /// @notice The call that started the run, with its caller and calldata.
    function _resolveTriggeredCall() internal view returns (ILendingProtectionSuite.TriggeredCall memory triggered) {
        PhEvm.TriggerContext memory context = ph.context();
        triggered.selector = context.selector;
        triggered.target = ph.getAssertionAdopter();
        triggered.callStart = context.callStart;
        triggered.callEnd = context.callEnd;
        triggered.input = ph.callinputAt(context.callStart);

        PhEvm.CallInputs[] memory calls = ph.getAllCallInputs(triggered.target, context.selector);
        for (uint256 i; i < calls.length; ++i) {
            if (calls[i].id == context.callStart) {
                triggered.caller = calls[i].caller;
                return triggered;
            }
        }
        revert LendingTriggeredCallNotFound(context.selector, context.callStart);
    }
}
