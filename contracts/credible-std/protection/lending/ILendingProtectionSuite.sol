// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";

/// @title What `LendingBaseAssertion` needs to know about one lending protocol
/// @notice A suite turns the protocol's calls and accounts into the common terms below. The assertion then holds every
/// operation to two rules: it consumes no more than there was, and if it adds risk it leaves the account solvent.
interface ILendingProtectionSuite {
    enum OperationKind {
        Unknown,
        Borrow,
        WithdrawCollateral,
        DisableCollateral,
        TransferCollateral,
        Liquidation,
        SetEMode
    }

    /// @notice How a solvent account's metric stands to the threshold.
    enum ComparisonKind {
        Unknown,
        Gte,
        Gt
    }

    /// @notice The call to the adopter that started the run.
    struct TriggeredCall {
        bytes4 selector;
        address caller;
        address target;
        // The whole calldata, selector included.
        bytes input;
        // The ids for the snapshots before and after the call.
        uint256 callStart;
        uint256 callEnd;
    }

    /// @notice That call, in common terms. Here and below, `metadata` is the suite's to define.
    struct OperationContext {
        bytes4 selector;
        OperationKind kind;
        address caller;
        // Whose position changes.
        address account;
        // In a liquidation, the debt.
        address asset;
        // In a liquidation, the collateral.
        address relatedAsset;
        // The receiver or the liquidator.
        address counterparty;
        // As requested: the protocol may move less.
        uint256 amount;
        bool increasesDebt;
        bool reducesEffectiveCollateral;
        bytes metadata;
    }

    /// @notice An account's totals, in the protocol's unit of account.
    struct AccountState {
        address account;
        uint256 totalCollateralValue;
        uint256 totalDebtValue;
        bool hasDebt;
        bytes metadata;
    }

    /// @notice An account's position in one asset: balances in tokens, values in the unit of `AccountState`.
    struct AccountBalance {
        address asset;
        uint256 collateralBalance;
        uint256 debtBalance;
        uint256 collateralValue;
        uint256 debtValue;
        bool countsAsCollateral;
        bytes metadata;
    }

    /// @notice The protocol's judgement of an account. `isSolvent` decides; the rest explains.
    struct SolvencyState {
        bool isSolvent;
        bool isLiquidatable;
        bytes32 metricName;
        int256 metric;
        int256 threshold;
        ComparisonKind comparison;
        bytes metadata;
    }

    /// @notice An account at one snapshot. `balances` is empty when the judgement does not need it.
    struct AccountSnapshot {
        AccountState state;
        AccountBalance[] balances;
        SolvencyState solvency;
    }

    /// @notice A bound: `consumed` may not exceed `availableBefore`.
    struct ConsumptionCheck {
        bytes32 checkName;
        address account;
        address asset;
        uint256 availableBefore;
        uint256 consumed;
        bytes metadata;
    }

    /// @notice The functions of the adopter to watch.
    /// @dev Called from `triggers()`, where neither the chain nor `ph` can be read.
    function getMonitoredSelectors() external view returns (bytes4[] memory selectors);

    /// @notice Describes a call. One that the suite does not know has the kind `Unknown`.
    function decodeOperation(
        TriggeredCall calldata triggered
    ) external view returns (OperationContext memory operation);

    /// @notice Whether the operation must leave `operation.account` solvent.
    function shouldCheckPostOperationSolvency(
        OperationContext calldata operation
    ) external view returns (bool shouldCheck);

    /// @notice The bounds on the operation, measured by what it moved and not by what it asked for.
    function getConsumptionChecks(
        TriggeredCall calldata triggered,
        OperationContext calldata operation,
        PhEvm.ForkId calldata beforeFork,
        PhEvm.ForkId calldata afterFork
    ) external view returns (ConsumptionCheck[] memory checks);

    /// @notice The account, and whether it is solvent, at a snapshot.
    function getAccountSnapshot(
        address account,
        PhEvm.ForkId calldata fork
    ) external view returns (AccountSnapshot memory snapshot);

    /// @notice The account's totals at a snapshot.
    function getAccountState(
        address account,
        PhEvm.ForkId calldata fork
    ) external view returns (AccountState memory state);

    /// @notice The account's positions at a snapshot.
    function getAccountBalances(
        address account,
        PhEvm.ForkId calldata fork
    ) external view returns (AccountBalance[] memory balances);

    /// @notice Applies the protocol's rule of solvency to the results of the two functions above.
    function evaluateSolvency(
        AccountState calldata state,
        AccountBalance[] calldata balances,
        PhEvm.ForkId calldata fork
    ) external view returns (SolvencyState memory solvency);
}
