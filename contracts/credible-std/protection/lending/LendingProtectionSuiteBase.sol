// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {ForkUtils} from "../../utils/ForkUtils.sol";
import {ILendingProtectionSuite} from "./ILendingProtectionSuite.sol";
import {LENDING_READ_FAILURE} from "./LendingEdition.sol";

/// @title Defaults for a lending suite
abstract contract LendingProtectionSuiteBase is ForkUtils, ILendingProtectionSuite {
    /// @notice No bounds: a suite that keeps this checks solvency alone.
    function getConsumptionChecks(
        TriggeredCall calldata,
        OperationContext calldata,
        PhEvm.ForkId calldata,
        PhEvm.ForkId calldata
    ) external view virtual override returns (ConsumptionCheck[] memory checks) {}

    /// @notice Takes the three steps in turn. Override it when the protocol has a cheaper answer.
    function getAccountSnapshot(
        address account,
        PhEvm.ForkId calldata fork
    ) external view virtual override returns (AccountSnapshot memory snapshot) {
        snapshot.state = this.getAccountState(account, fork);
        snapshot.balances = this.getAccountBalances(account, fork);
        snapshot.solvency = this.evaluateSolvency(snapshot.state, snapshot.balances, fork);
    }

    function _viewFailureMessage() internal pure virtual override returns (string memory) {
        return LENDING_READ_FAILURE;
    }
}
