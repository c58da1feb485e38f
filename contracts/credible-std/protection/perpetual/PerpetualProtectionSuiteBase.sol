// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {ForkUtils} from "../../utils/ForkUtils.sol";
import {IPerpetualProtectionSuite} from "./IPerpetualProtectionSuite.sol";

// The size of the default answer of `enabledCheckKinds()`: its six flags, and one word that marks it as the default.
uint256 constant UNSTATED_CHECK_KINDS_SIZE = 7 * 32;

/// @title Defaults for a perpetual suite
abstract contract PerpetualProtectionSuiteBase is ForkUtils, IPerpetualProtectionSuite {
    /// @notice All false. The assertion tells this default from an override and then asks for every family, so that
    /// checks which a suite provides but forgets to enable are not skipped in silence.
    /// @dev Override it all the same: that saves gas, and Phylax's library does skip them.
    function enabledCheckKinds() external view virtual override returns (EnabledCheckKinds memory) {
        bytes memory zeros = new bytes(UNSTATED_CHECK_KINDS_SIZE);
        assembly ("memory-safe") {
            return(add(zeros, 32), mload(zeros))
        }
    }

    /// @notice None.
    function getExecutionPriceChecks(
        TriggeredCall calldata,
        OperationContext calldata,
        PhEvm.ForkId calldata,
        PhEvm.ForkId calldata
    ) external view virtual override returns (ExecutionPriceCheck[] memory checks) {}

    /// @notice None.
    function getLiquidityCoverageChecks(
        TriggeredCall calldata,
        OperationContext calldata,
        PhEvm.ForkId calldata,
        PhEvm.ForkId calldata
    ) external view virtual override returns (LiquidityCoverageCheck[] memory checks) {}

    /// @notice None.
    function getFundingDeltaChecks(
        TriggeredCall calldata,
        OperationContext calldata,
        PhEvm.ForkId calldata,
        PhEvm.ForkId calldata
    ) external view virtual override returns (FundingDeltaCheck[] memory checks) {}

    /// @notice None.
    function getLiquidationChecks(
        TriggeredCall calldata,
        OperationContext calldata,
        PhEvm.ForkId calldata,
        PhEvm.ForkId calldata
    ) external view virtual override returns (LiquidationCheck[] memory checks) {}

    /// @notice None.
    function getOracleAnchorChecks(
        TriggeredCall calldata,
        OperationContext calldata,
        PhEvm.ForkId calldata,
        PhEvm.ForkId calldata
    ) external view virtual override returns (OracleAnchorCheck[] memory checks) {}

    /// @notice None.
    function getAccountingConservationChecks(
        TriggeredCall calldata,
        OperationContext calldata,
        PhEvm.ForkId calldata,
        PhEvm.ForkId calldata
    ) external view virtual override returns (AccountingConservationCheck[] memory checks) {}

    /// @notice The snapshot of the operation's account.
    function getPostMutationSnapshot(
        TriggeredCall calldata,
        OperationContext calldata operation,
        PhEvm.ForkId calldata fork
    ) external view virtual override returns (AccountSnapshot memory snapshot) {
        return this.getAccountSnapshot(operation.account, fork);
    }

    /// @notice Takes the three steps in turn. Override it when the protocol has a cheaper answer.
    function getAccountSnapshot(
        address account,
        PhEvm.ForkId calldata fork
    ) external view virtual override returns (AccountSnapshot memory snapshot) {
        snapshot.state = this.getAccountState(account, fork);
        snapshot.positions = this.getAccountPositions(account, fork);
        snapshot.risk = this.evaluateRisk(snapshot.state, snapshot.positions, fork);
    }

    function _viewFailureMessage() internal pure virtual override returns (string memory) {
        return "perpetual suite staticcall failed";
    }
}
