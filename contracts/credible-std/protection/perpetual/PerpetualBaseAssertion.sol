// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {ProtectionBase} from "../ProtectionBase.sol";
import {TriggeringCall} from "../TriggeringCall.sol";
import {IPerpetualProtectionSuite} from "./IPerpetualProtectionSuite.sol";
// Suites import their base through this file.
import {PerpetualProtectionSuiteBase, UNSTATED_CHECK_KINDS_SIZE} from "./PerpetualProtectionSuiteBase.sol";

/// @title Every operation of a perpetual exchange is safe
/// @notice After each call that the suite monitors, its checks hold, and an account that took on risk is healthy and
/// has no bad debt. Repairing the account later in the transaction does not help.
abstract contract PerpetualBaseAssertion is ProtectionBase {
    /// @dev The call under judgement.
    struct PerpetualCall {
        IPerpetualProtectionSuite suite;
        IPerpetualProtectionSuite.TriggeredCall triggered;
        IPerpetualProtectionSuite.OperationContext operation;
        PhEvm.ForkId beforeFork;
        PhEvm.ForkId afterFork;
    }

    error PerpetualTriggeredCallNotFound(bytes4 selector, uint256 callStart);
    error PerpetualOperationAccountMissing(bytes4 selector);
    error PerpetualExecutionPriceViolated(
        address account,
        bytes4 selector,
        IPerpetualProtectionSuite.OperationKind kind,
        bytes32 checkName,
        address market,
        uint256 executionPrice,
        uint256 minExecutionPrice,
        uint256 maxExecutionPrice
    );
    error PerpetualLiquidityCoverageViolated(
        bytes4 selector,
        IPerpetualProtectionSuite.OperationKind kind,
        bytes32 checkName,
        address market,
        uint256 requiredAmount,
        uint256 availableAmount
    );
    error PerpetualFundingDeltaViolated(
        address account,
        bytes4 selector,
        IPerpetualProtectionSuite.OperationKind kind,
        bytes32 checkName,
        address market,
        int256 actualFunding,
        int256 minExpectedFunding,
        int256 maxExpectedFunding
    );
    error PerpetualLiquidationViolated(
        address account,
        bytes4 selector,
        bytes32 checkName,
        address market,
        bool wasLiquidatableBefore,
        int256 lossCreated,
        uint256 absorbedLoss
    );
    error PerpetualOracleAnchorViolated(
        bytes4 selector,
        IPerpetualProtectionSuite.OperationKind kind,
        bytes32 checkName,
        address market,
        uint256 usedPrice,
        uint256 minOraclePrice,
        uint256 maxOraclePrice
    );
    error PerpetualAccountingConservationViolated(
        address account,
        bytes4 selector,
        IPerpetualProtectionSuite.OperationKind kind,
        bytes32 checkName,
        address market,
        int256 actualDelta,
        int256 minAllowedDelta,
        int256 maxAllowedDelta
    );
    error PerpetualSelfBadDebtCreated(
        address account,
        bytes4 selector,
        IPerpetualProtectionSuite.OperationKind kind,
        int256 equity
    );
    error PerpetualPostMutationRiskViolated(
        address account,
        bytes4 selector,
        IPerpetualProtectionSuite.OperationKind kind,
        bytes32 metricName,
        int256 metricValue,
        int256 thresholdValue
    );

    /// @notice Runs `assertOperationSafety` for each call of a monitored function.
    function triggers() external view virtual override {
        bytes4[] memory monitored = _suite().getMonitoredSelectors();
        for (uint256 i; i < monitored.length; ++i)
            registerFnCallTrigger(this.assertOperationSafety.selector, monitored[i]);
    }

    /// @notice Judges the enabled families of checks, and then the account's risk. The first violation rejects.
    function assertOperationSafety() external view {
        PerpetualCall memory call = _perpetualCall();
        IPerpetualProtectionSuite.EnabledCheckKinds memory enabled = _checkKindsOf(call.suite);
        if (enabled.executionPrice) _requireExecutionPriceChecks(call);
        if (enabled.liquidityCoverage) _requireLiquidityCoverageChecks(call);
        if (enabled.fundingDelta) _requireFundingDeltaChecks(call);
        if (enabled.liquidation) _requireLiquidationChecks(call);
        if (enabled.oracleAnchor) _requireOracleAnchorChecks(call);
        if (enabled.accountingConservation) _requireAccountingConservationChecks(call);
        _requireHealthyAccount(call);
    }

    /// @notice Judges the account's risk alone. No trigger names it unless you override `triggers()`.
    function assertPostMutationRisk() external view {
        _requireHealthyAccount(_perpetualCall());
    }

    /// @notice The suite. Inherit it too, and return `this`.
    /// @dev A suite that the constructor creates has no code when Phylax's executor runs the assertion.
    function _suite() internal view virtual returns (IPerpetualProtectionSuite);

    function _perpetualCall() private view returns (PerpetualCall memory call) {
        PhEvm.TriggerContext memory context = ph.context();
        address adopter = ph.getAssertionAdopter();
        (bool found, address caller) = TriggeringCall.findCaller(ph, adopter, context);
        if (!found) revert PerpetualTriggeredCallNotFound(context.selector, context.callStart);

        call.suite = _suite();
        call.triggered = IPerpetualProtectionSuite.TriggeredCall(
            context.selector,
            caller,
            adopter,
            ph.callinputAt(context.callStart),
            context.callStart,
            context.callEnd
        );
        call.operation = call.suite.decodeOperation(call.triggered);
        call.beforeFork = _preCall(context.callStart);
        call.afterFork = _postCall(context.callEnd);
    }

    /// @dev All six for a suite that does not say: its function reverts, or is the default.
    function _checkKindsOf(
        IPerpetualProtectionSuite suite
    ) private view returns (IPerpetualProtectionSuite.EnabledCheckKinds memory) {
        (bool answered, bytes memory answer) = address(suite).staticcall(abi.encodeCall(suite.enabledCheckKinds, ()));
        if (answered && answer.length != UNSTATED_CHECK_KINDS_SIZE)
            return abi.decode(answer, (IPerpetualProtectionSuite.EnabledCheckKinds));
        return IPerpetualProtectionSuite.EnabledCheckKinds(true, true, true, true, true, true);
    }

    function _requireExecutionPriceChecks(PerpetualCall memory call) private view {
        IPerpetualProtectionSuite.OperationContext memory operation = call.operation;
        IPerpetualProtectionSuite.ExecutionPriceCheck[] memory checks = call.suite.getExecutionPriceChecks(
            call.triggered,
            operation,
            call.beforeFork,
            call.afterFork
        );
        for (uint256 i; i < checks.length; ++i) {
            IPerpetualProtectionSuite.ExecutionPriceCheck memory check = checks[i];
            if (check.minExecutionPrice <= check.executionPrice && check.executionPrice <= check.maxExecutionPrice)
                continue;
            revert PerpetualExecutionPriceViolated(
                _accountInError(check.account, operation),
                operation.selector,
                operation.kind,
                check.checkName,
                check.market,
                check.executionPrice,
                check.minExecutionPrice,
                check.maxExecutionPrice
            );
        }
    }

    function _requireLiquidityCoverageChecks(PerpetualCall memory call) private view {
        IPerpetualProtectionSuite.OperationContext memory operation = call.operation;
        IPerpetualProtectionSuite.LiquidityCoverageCheck[] memory checks = call.suite.getLiquidityCoverageChecks(
            call.triggered,
            operation,
            call.beforeFork,
            call.afterFork
        );
        for (uint256 i; i < checks.length; ++i) {
            IPerpetualProtectionSuite.LiquidityCoverageCheck memory check = checks[i];
            if (check.requiredAmount <= check.availableAmount) continue;
            revert PerpetualLiquidityCoverageViolated(
                operation.selector,
                operation.kind,
                check.checkName,
                check.market,
                check.requiredAmount,
                check.availableAmount
            );
        }
    }

    function _requireFundingDeltaChecks(PerpetualCall memory call) private view {
        IPerpetualProtectionSuite.OperationContext memory operation = call.operation;
        IPerpetualProtectionSuite.FundingDeltaCheck[] memory checks = call.suite.getFundingDeltaChecks(
            call.triggered,
            operation,
            call.beforeFork,
            call.afterFork
        );
        for (uint256 i; i < checks.length; ++i) {
            IPerpetualProtectionSuite.FundingDeltaCheck memory check = checks[i];
            if (check.minExpectedFunding <= check.actualFunding && check.actualFunding <= check.maxExpectedFunding)
                continue;
            revert PerpetualFundingDeltaViolated(
                _accountInError(check.account, operation),
                operation.selector,
                operation.kind,
                check.checkName,
                check.market,
                check.actualFunding,
                check.minExpectedFunding,
                check.maxExpectedFunding
            );
        }
    }

    function _requireLiquidationChecks(PerpetualCall memory call) private view {
        IPerpetualProtectionSuite.OperationContext memory operation = call.operation;
        IPerpetualProtectionSuite.LiquidationCheck[] memory checks = call.suite.getLiquidationChecks(
            call.triggered,
            operation,
            call.beforeFork,
            call.afterFork
        );
        for (uint256 i; i < checks.length; ++i) {
            IPerpetualProtectionSuite.LiquidationCheck memory check = checks[i];
            if (check.wasLiquidatableBefore && _isLossAbsorbed(check)) continue;
            revert PerpetualLiquidationViolated(
                _accountInError(check.account, operation),
                operation.selector,
                check.checkName,
                check.market,
                check.wasLiquidatableBefore,
                check.lossCreated,
                check.absorbedLoss
            );
        }
    }

    function _requireOracleAnchorChecks(PerpetualCall memory call) private view {
        IPerpetualProtectionSuite.OperationContext memory operation = call.operation;
        IPerpetualProtectionSuite.OracleAnchorCheck[] memory checks = call.suite.getOracleAnchorChecks(
            call.triggered,
            operation,
            call.beforeFork,
            call.afterFork
        );
        for (uint256 i; i < checks.length; ++i) {
            IPerpetualProtectionSuite.OracleAnchorCheck memory check = checks[i];
            if (check.minOraclePrice <= check.usedPrice && check.usedPrice <= check.maxOraclePrice) continue;
            revert PerpetualOracleAnchorViolated(
                operation.selector,
                operation.kind,
                check.checkName,
                check.market,
                check.usedPrice,
                check.minOraclePrice,
                check.maxOraclePrice
            );
        }
    }

    function _requireAccountingConservationChecks(PerpetualCall memory call) private view {
        IPerpetualProtectionSuite.OperationContext memory operation = call.operation;
        IPerpetualProtectionSuite.AccountingConservationCheck[] memory checks = call
            .suite
            .getAccountingConservationChecks(call.triggered, operation, call.beforeFork, call.afterFork);
        for (uint256 i; i < checks.length; ++i) {
            IPerpetualProtectionSuite.AccountingConservationCheck memory check = checks[i];
            if (check.minAllowedDelta <= check.actualDelta && check.actualDelta <= check.maxAllowedDelta) continue;
            revert PerpetualAccountingConservationViolated(
                _accountInError(check.account, operation),
                operation.selector,
                operation.kind,
                check.checkName,
                check.market,
                check.actualDelta,
                check.minAllowedDelta,
                check.maxAllowedDelta
            );
        }
    }

    function _requireHealthyAccount(PerpetualCall memory call) private view {
        IPerpetualProtectionSuite.OperationContext memory operation = call.operation;
        if (!call.suite.shouldCheckPostMutationRisk(operation)) return;
        if (operation.account == address(0)) revert PerpetualOperationAccountMissing(call.triggered.selector);

        IPerpetualProtectionSuite.RiskState memory risk = call
            .suite
            .getPostMutationSnapshot(call.triggered, operation, call.afterFork)
            .risk;
        if (risk.hasBadDebt || risk.equity < 0) {
            revert PerpetualSelfBadDebtCreated(operation.account, operation.selector, operation.kind, risk.equity);
        }
        if (!risk.isHealthy) {
            revert PerpetualPostMutationRiskViolated(
                operation.account,
                operation.selector,
                operation.kind,
                risk.metricName,
                risk.metricValue,
                risk.thresholdValue
            );
        }
    }

    function _isLossAbsorbed(IPerpetualProtectionSuite.LiquidationCheck memory check) private pure returns (bool) {
        return
            check.lossCreated <= 0 ||
            (uint256(check.lossCreated) <= check.absorbedLoss && check.absorber != address(0));
    }

    function _accountInError(
        address account,
        IPerpetualProtectionSuite.OperationContext memory operation
    ) private pure returns (address) {
        return account == address(0) ? operation.account : account;
    }
}
