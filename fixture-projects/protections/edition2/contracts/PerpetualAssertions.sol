// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {AssertionSpec, PhEvm} from "credible-std/Assertion.sol";
import {IPerpetualProtectionSuite} from "credible-std/protection/perpetual/IPerpetualProtectionSuite.sol";
import {
    PerpetualBaseAssertion,
    PerpetualProtectionSuiteBase
} from "credible-std/protection/perpetual/PerpetualBaseAssertion.sol";
import {ForkUtils} from "credible-std/utils/ForkUtils.sol";

/// Books whatever equity a trade names.
contract Exchange {
    mapping(address => int256) public equity;
    bytes[6] private lists;

    /// @param checks For each family in turn, the encoded list that the suite gives for this trade, or nothing.
    function trade(address account, int256 newEquity, bytes[6] memory checks) external {
        equity[account] = newEquity;
        lists = checks;
    }

    /// Answers with the list as it is encoded.
    function checksOf(uint256 family) external view {
        bytes memory list = lists[family].length == 0 ? abi.encode(new uint256[](0)) : lists[family];
        assembly ("memory-safe") {
            return(add(list, 32), mload(list))
        }
    }
}

/// Provides all six families, and does not override `enabledCheckKinds`. An account needs an equity of 10.
contract ExchangeProtection is PerpetualBaseAssertion, PerpetualProtectionSuiteBase {
    constructor() {
        registerAssertionSpec(AssertionSpec.Reshiram);
    }

    function getMonitoredSelectors() external pure returns (bytes4[] memory selectors) {
        selectors = new bytes4[](1);
        selectors[0] = Exchange.trade.selector;
    }

    function decodeOperation(
        TriggeredCall calldata triggered
    ) external pure returns (OperationContext memory operation) {
        operation.selector = triggered.selector;
        operation.kind = OperationKind.IncreasePosition;
        operation.caller = triggered.caller;
        operation.account = abi.decode(triggered.input[4:], (address));
    }

    /// A trader who acts for another is a liquidator.
    function shouldCheckPostMutationRisk(OperationContext calldata operation) external pure returns (bool) {
        return operation.account == operation.caller || operation.account == address(0);
    }

    function getExecutionPriceChecks(
        TriggeredCall calldata,
        OperationContext calldata,
        PhEvm.ForkId calldata,
        PhEvm.ForkId calldata afterFork
    ) external view override returns (ExecutionPriceCheck[] memory checks) {
        checks;
        _returnChecks(0, afterFork);
    }

    function getLiquidityCoverageChecks(
        TriggeredCall calldata,
        OperationContext calldata,
        PhEvm.ForkId calldata,
        PhEvm.ForkId calldata afterFork
    ) external view override returns (LiquidityCoverageCheck[] memory checks) {
        checks;
        _returnChecks(1, afterFork);
    }

    function getFundingDeltaChecks(
        TriggeredCall calldata,
        OperationContext calldata,
        PhEvm.ForkId calldata,
        PhEvm.ForkId calldata afterFork
    ) external view override returns (FundingDeltaCheck[] memory checks) {
        checks;
        _returnChecks(2, afterFork);
    }

    function getLiquidationChecks(
        TriggeredCall calldata,
        OperationContext calldata,
        PhEvm.ForkId calldata,
        PhEvm.ForkId calldata afterFork
    ) external view override returns (LiquidationCheck[] memory checks) {
        checks;
        _returnChecks(3, afterFork);
    }

    function getOracleAnchorChecks(
        TriggeredCall calldata,
        OperationContext calldata,
        PhEvm.ForkId calldata,
        PhEvm.ForkId calldata afterFork
    ) external view override returns (OracleAnchorCheck[] memory checks) {
        checks;
        _returnChecks(4, afterFork);
    }

    function getAccountingConservationChecks(
        TriggeredCall calldata,
        OperationContext calldata,
        PhEvm.ForkId calldata,
        PhEvm.ForkId calldata afterFork
    ) external view override returns (AccountingConservationCheck[] memory checks) {
        checks;
        _returnChecks(5, afterFork);
    }

    function getAccountState(
        address account,
        PhEvm.ForkId calldata fork
    ) external view returns (AccountState memory state) {
        Exchange exchange = Exchange(ph.getAssertionAdopter());
        state.unrealizedPnl = int256(_readUintAt(address(exchange), abi.encodeCall(exchange.equity, (account)), fork));
    }

    function getAccountPositions(address, PhEvm.ForkId calldata) external pure returns (PositionState[] memory) {}

    function evaluateRisk(
        AccountState calldata state,
        PositionState[] calldata,
        PhEvm.ForkId calldata
    ) external pure returns (RiskState memory risk) {
        risk.equity = state.unrealizedPnl;
        (risk.metricName, risk.metricValue, risk.thresholdValue) = ("EQUITY", risk.equity, 10);
        risk.isHealthy = risk.equity >= 10;
        risk.hasBadDebt = risk.equity == 0;
    }

    function _suite() internal view override returns (IPerpetualProtectionSuite) {
        return this;
    }

    function _viewFailureMessage()
        internal
        pure
        override(ForkUtils, PerpetualProtectionSuiteBase)
        returns (string memory)
    {
        return PerpetualProtectionSuiteBase._viewFailureMessage();
    }

    /// Ends the call. Decoding and encoding the six lists would take this build past the limit on code size.
    function _returnChecks(uint256 family, PhEvm.ForkId memory fork) private view {
        bytes memory list = _viewAt(ph.getAssertionAdopter(), abi.encodeCall(Exchange.checksOf, (family)), fork);
        assembly ("memory-safe") {
            return(add(list, 32), mload(list))
        }
    }
}

/// Enables the execution price alone, or else fails to say.
contract PriceOnlyProtection is ExchangeProtection {
    bool private immutable answers;

    constructor(bool answers_) {
        answers = answers_;
    }

    function enabledCheckKinds() external view override returns (EnabledCheckKinds memory enabled) {
        require(answers);
        enabled.executionPrice = true;
    }
}
