// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "credible-std/PhEvm.sol";
import {ILendingProtectionSuite} from "credible-std/protection/lending/ILendingProtectionSuite.sol";
import {
    LendingBaseAssertion,
    LendingProtectionSuiteBase
} from "credible-std/protection/lending/LendingBaseAssertion.sol";
import {ForkUtils} from "credible-std/utils/ForkUtils.sol";

contract Tab {
    mapping(address => uint256) private debts;

    function charge(uint256 amount) external {
        debts[msg.sender] += amount;
    }

    function debtOf(address account) external view returns (uint256) {
        require(debts[account] != 13);
        return debts[account];
    }
}

/// Nobody may owe more than 100, nor charge more than 500 at once. Both functions of the base are triggered.
contract TabProtection is LendingBaseAssertion, LendingProtectionSuiteBase {
    function triggers() external view override {
        registerFnCallTrigger(LendingBaseAssertion.assertOperationSafety.selector, Tab.charge.selector);
        registerFnCallTrigger(LendingBaseAssertion.assertPostOperationSolvency.selector, Tab.charge.selector);
    }

    function getMonitoredSelectors() external pure returns (bytes4[] memory) {}

    function decodeOperation(
        TriggeredCall calldata triggered
    ) external pure returns (OperationContext memory operation) {
        (operation.selector, operation.kind) = (0x12345678, OperationKind.Borrow);
        operation.account = triggered.caller;
        operation.amount = abi.decode(triggered.input[4:], (uint256));
    }

    function shouldCheckPostOperationSolvency(OperationContext calldata) external pure returns (bool) {
        return true;
    }

    function getConsumptionChecks(
        TriggeredCall calldata,
        OperationContext calldata operation,
        PhEvm.ForkId calldata,
        PhEvm.ForkId calldata
    ) external pure override returns (ConsumptionCheck[] memory checks) {
        checks = new ConsumptionCheck[](1);
        (checks[0].consumed, checks[0].availableBefore) = (operation.amount, 500);
    }

    function getAccountState(
        address account,
        PhEvm.ForkId calldata fork
    ) external view returns (AccountState memory state) {
        state.totalDebtValue = _readUintAt(ph.getAssertionAdopter(), abi.encodeCall(Tab.debtOf, (account)), fork);
    }

    function getAccountBalances(address, PhEvm.ForkId calldata) external pure returns (AccountBalance[] memory) {}

    function evaluateSolvency(
        AccountState calldata state,
        AccountBalance[] calldata,
        PhEvm.ForkId calldata
    ) external pure returns (SolvencyState memory solvency) {
        solvency.isSolvent = state.totalDebtValue <= 100;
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
        return LendingProtectionSuiteBase._viewFailureMessage();
    }
}
