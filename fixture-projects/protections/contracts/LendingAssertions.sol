// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Assertion, AssertionSpec, PhEvm} from "credible-std/Assertion.sol";
import {AaveV3OperationSafetyAssertion} from "credible-std/protection/lending/AaveV3OperationSafetyAssertion.sol";
import {ILendingProtectionSuite} from "credible-std/protection/lending/ILendingProtectionSuite.sol";
import {
    LendingBaseAssertion,
    LendingProtectionSuiteBase
} from "credible-std/protection/lending/LendingBaseAssertion.sol";
import {ForkUtils} from "credible-std/utils/ForkUtils.sol";

/// Reverts with all that a suite on the chain says about one account.
contract AccountReport is Assertion {
    ILendingProtectionSuite private immutable suite;
    address private immutable account;

    error Report(ILendingProtectionSuite.AccountSnapshot snapshot);

    constructor(ILendingProtectionSuite suite_, address account_) {
        registerAssertionSpec(AssertionSpec.Reshiram);
        (suite, account) = (suite_, account_);
    }

    function triggers() external view override {
        registerTxEndTrigger(this.report.selector);
    }

    function report() external view {
        ILendingProtectionSuite.AccountSnapshot memory snapshot;
        snapshot.state = suite.getAccountState(account, _postTx());
        snapshot.balances = suite.getAccountBalances(account, _postTx());
        snapshot.solvency = suite.evaluateSolvency(snapshot.state, snapshot.balances, _postTx());
        revert Report(snapshot);
    }
}

/// Lends any amount to anyone.
contract CreditLine {
    mapping(address => uint256) public debt;

    function borrow(address account, uint256 amount) external {
        debt[account] += amount;
    }
}

/// A suite of its own on the defaults of the base: nobody may owe more than 100.
contract CreditLineProtection is LendingBaseAssertion, LendingProtectionSuiteBase {
    function getMonitoredSelectors() external pure returns (bytes4[] memory selectors) {
        selectors = new bytes4[](1);
        selectors[0] = CreditLine.borrow.selector;
    }

    function decodeOperation(
        TriggeredCall calldata triggered
    ) external pure returns (OperationContext memory operation) {
        operation.kind = OperationKind.Borrow;
        (operation.account, operation.amount) = abi.decode(triggered.input[4:], (address, uint256));
    }

    function shouldCheckPostOperationSolvency(OperationContext calldata operation) external pure returns (bool) {
        return operation.amount != 0;
    }

    function getAccountState(
        address account,
        PhEvm.ForkId calldata fork
    ) external view returns (AccountState memory state) {
        CreditLine line = CreditLine(ph.getAssertionAdopter());
        state.totalDebtValue = _readUintAt(address(line), abi.encodeCall(line.debt, (account)), fork);
    }

    function getAccountBalances(address, PhEvm.ForkId calldata) external pure returns (AccountBalance[] memory) {}

    function evaluateSolvency(
        AccountState calldata state,
        AccountBalance[] calldata,
        PhEvm.ForkId calldata
    ) external pure returns (SolvencyState memory solvency) {
        solvency.metricName = "HEADROOM";
        solvency.metric = 100 - int256(state.totalDebtValue);
        solvency.isSolvent = solvency.metric >= 0;
    }

    function _suite() internal view override returns (ILendingProtectionSuite) {
        return this;
    }

    function _viewFailureMessage()
        internal
        pure
        override(ForkUtils, LendingProtectionSuiteBase)
        returns (string memory)
    {
        return "the credit line cannot be read";
    }
}
