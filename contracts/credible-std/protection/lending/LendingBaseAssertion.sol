// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {ProtectionBase} from "../ProtectionBase.sol";
import {TriggeringCall} from "../TriggeringCall.sol";
import {ILendingProtectionSuite} from "./ILendingProtectionSuite.sol";
import {LENDING_EDITION} from "./LendingEdition.sol";
// Suites import their base through this file.
import {LendingProtectionSuiteBase} from "./LendingProtectionSuiteBase.sol";

/// @title Every operation of a lending protocol is safe
/// @notice After each call that the suite monitors: nothing was consumed beyond what there was before the call, and an
/// account that took on risk is solvent. Repairing the account later in the transaction does not help.
/// @dev In edition 2 an account that was insolvent before the call need not be solvent after it, and the errors name
/// the operation's selector and account.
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

    /// @notice Checks solvency alone in edition 2, and is another name for `assertOperationSafety` in edition 1.
    /// @dev No trigger names it unless you override `triggers()`.
    function assertPostOperationSolvency() external view {
        _checkTriggeredCall(!_isSecondEdition());
    }

    /// @notice The suite. Inherit it too, and return `this`.
    /// @dev A suite that the constructor creates has no code when Phylax's executor runs the assertion.
    function _suite() internal view virtual returns (ILendingProtectionSuite);

    /// @dev The assertions in `examples/` follow edition 2 whatever the setting.
    function _isSecondEdition() internal pure virtual returns (bool) {
        return LENDING_EDITION == 2;
    }

    function _assertOperationSafety() internal view {
        _checkTriggeredCall(true);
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
                if (check.account == address(0) && _isSecondEdition()) check.account = operation.account;
                revert LendingConsumptionCheckViolated(
                    check.account,
                    _selectorInErrors(triggered, operation),
                    operation.kind,
                    check.checkName,
                    check.asset,
                    check.consumed,
                    check.availableBefore
                );
            }
        }
    }

    /// @notice Requires solvency after the call, whatever the account's state before it.
    function _assertPostOperationSolvency(
        ILendingProtectionSuite suite,
        ILendingProtectionSuite.TriggeredCall memory triggered,
        ILendingProtectionSuite.OperationContext memory operation,
        PhEvm.ForkId memory afterFork
    ) internal view {
        _requireSolventAfter(suite, triggered, operation, afterFork, afterFork, false);
    }

    /// @notice Requires solvency after the call of an account that was solvent before it.
    function _assertPostOperationSolvency(
        ILendingProtectionSuite suite,
        ILendingProtectionSuite.TriggeredCall memory triggered,
        ILendingProtectionSuite.OperationContext memory operation,
        PhEvm.ForkId memory beforeFork,
        PhEvm.ForkId memory afterFork
    ) internal view {
        _requireSolventAfter(suite, triggered, operation, beforeFork, afterFork, true);
    }

    /// @notice The call that started the run, with its caller and calldata.
    function _resolveTriggeredCall() internal view returns (ILendingProtectionSuite.TriggeredCall memory triggered) {
        PhEvm.TriggerContext memory context = ph.context();
        triggered.selector = context.selector;
        triggered.target = ph.getAssertionAdopter();
        triggered.callStart = context.callStart;
        triggered.callEnd = context.callEnd;
        triggered.input = ph.callinputAt(context.callStart);
        bool found;
        (found, triggered.caller) = TriggeringCall.findCaller(ph, triggered.target, context);
        if (!found) revert LendingTriggeredCallNotFound(context.selector, context.callStart);
    }

    function _checkTriggeredCall(bool withConsumption) private view {
        ILendingProtectionSuite suite = _suite();
        ILendingProtectionSuite.TriggeredCall memory triggered = _resolveTriggeredCall();
        ILendingProtectionSuite.OperationContext memory operation = suite.decodeOperation(triggered);
        PhEvm.ForkId memory beforeFork = _preCall(triggered.callStart);
        PhEvm.ForkId memory afterFork = _postCall(triggered.callEnd);

        if (withConsumption) _assertConsumptionChecks(suite, triggered, operation, beforeFork, afterFork);
        _requireSolventAfter(suite, triggered, operation, beforeFork, afterFork, _isSecondEdition());
    }

    function _requireSolventAfter(
        ILendingProtectionSuite suite,
        ILendingProtectionSuite.TriggeredCall memory triggered,
        ILendingProtectionSuite.OperationContext memory operation,
        PhEvm.ForkId memory beforeFork,
        PhEvm.ForkId memory afterFork,
        bool unlessInsolventBefore
    ) private view {
        if (!suite.shouldCheckPostOperationSolvency(operation)) return;
        if (operation.account == address(0)) revert LendingOperationAccountMissing(triggered.selector);

        ILendingProtectionSuite.SolvencyState memory solvency = _solvencyFromSuite(suite, operation, afterFork);
        if (solvency.isSolvent) return;
        if (unlessInsolventBefore && !_solvencyFromSuite(suite, operation, beforeFork).isSolvent) return;
        revert LendingPostOperationSolvencyViolated(
            operation.account,
            _selectorInErrors(triggered, operation),
            operation.kind,
            solvency.metricName,
            solvency.metric,
            solvency.threshold
        );
    }

    function _solvencyFromSuite(
        ILendingProtectionSuite suite,
        ILendingProtectionSuite.OperationContext memory operation,
        PhEvm.ForkId memory fork
    ) private view returns (ILendingProtectionSuite.SolvencyState memory) {
        return suite.getAccountSnapshot(operation.account, fork).solvency;
    }

    function _selectorInErrors(
        ILendingProtectionSuite.TriggeredCall memory triggered,
        ILendingProtectionSuite.OperationContext memory operation
    ) private pure returns (bytes4) {
        return _isSecondEdition() ? operation.selector : triggered.selector;
    }
}
