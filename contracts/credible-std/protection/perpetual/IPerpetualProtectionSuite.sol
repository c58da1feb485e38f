// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";

/// @title What `PerpetualBaseAssertion` needs to know about one perpetual exchange
/// @notice A suite turns the protocol's calls and accounts into the common terms below, and the assertion judges them.
/// All bounds are inclusive. `metadata` is the suite's to define, and a check's zero `account` means the operation's.
interface IPerpetualProtectionSuite {
    enum OperationKind {
        Unknown,
        IncreasePosition,
        DecreasePosition,
        DepositCollateral,
        WithdrawCollateral,
        AddLiquidity,
        RemoveLiquidity,
        SettleFunding,
        RealizePnL,
        Liquidation
    }

    /// @notice How a healthy account's metric stands to the threshold.
    enum ComparisonKind {
        Unknown,
        Gte,
        Gt
    }

    /// @notice The call to the adopter that started the run. `input` includes the selector.
    struct TriggeredCall {
        bytes4 selector;
        address caller;
        address target;
        bytes input;
        uint256 callStart;
        uint256 callEnd;
    }

    /// @notice That call, in common terms.
    struct OperationContext {
        bytes4 selector;
        OperationKind kind;
        address caller;
        // Whose position changes.
        address account;
        address market;
        address collateralAsset;
        address counterparty;
        bool isLong;
        uint256 sizeDelta;
        int256 collateralDelta;
        uint256 limitPrice;
        bool mutatesExposure;
        bool reducesAccountSafety;
        bool isLiquidation;
        bytes metadata;
    }

    /// @notice An account's totals, in the protocol's unit of account.
    struct AccountState {
        address account;
        uint256 collateralValue;
        uint256 openNotional;
        int256 unrealizedPnl;
        int256 accruedFunding;
        bool hasOpenExposure;
        bytes metadata;
    }

    /// @notice An account's position in one market.
    struct PositionState {
        address market;
        address collateralAsset;
        bool isLong;
        uint256 size;
        uint256 openNotional;
        uint256 collateralValue;
        int256 pnl;
        int256 accruedFunding;
        uint256 markPrice;
        uint256 maintenanceRequirement;
        bytes metadata;
    }

    /// @notice The protocol's judgement of an account. `isHealthy`, `hasBadDebt` and `equity` decide; the rest explains.
    struct RiskState {
        bool isHealthy;
        bool hasBadDebt;
        bool isLiquidatable;
        bytes32 metricName;
        int256 equity;
        int256 metricValue;
        int256 thresholdValue;
        ComparisonKind comparison;
        bytes metadata;
    }

    /// @notice An account at one snapshot.
    struct AccountSnapshot {
        AccountState state;
        PositionState[] positions;
        RiskState risk;
    }

    /// @notice Which families of checks the assertion asks for.
    struct EnabledCheckKinds {
        bool executionPrice;
        bool liquidityCoverage;
        bool fundingDelta;
        bool liquidation;
        bool oracleAnchor;
        bool accountingConservation;
    }

    /// @notice A trade must execute within two prices.
    struct ExecutionPriceCheck {
        bytes32 checkName;
        address account;
        address market;
        uint256 executionPrice;
        uint256 minExecutionPrice;
        uint256 maxExecutionPrice;
        bytes metadata;
    }

    /// @notice `requiredAmount` may not exceed `availableAmount`.
    struct LiquidityCoverageCheck {
        bytes32 checkName;
        address market;
        address accountingBucket;
        uint256 requiredAmount;
        uint256 availableAmount;
        bytes metadata;
    }

    /// @notice The funding settled must lie within two amounts.
    struct FundingDeltaCheck {
        bytes32 checkName;
        address account;
        address market;
        int256 actualFunding;
        int256 minExpectedFunding;
        int256 maxExpectedFunding;
        bytes metadata;
    }

    /// @notice The account must have been liquidatable, and an absorber must cover all of a positive loss.
    struct LiquidationCheck {
        bytes32 checkName;
        address account;
        address market;
        bool wasLiquidatableBefore;
        int256 lossCreated;
        uint256 absorbedLoss;
        address absorber;
        bytes metadata;
    }

    /// @notice A price that the protocol used must lie within the oracle's range.
    struct OracleAnchorCheck {
        bytes32 checkName;
        address market;
        uint256 usedPrice;
        uint256 minOraclePrice;
        uint256 maxOraclePrice;
        bytes metadata;
    }

    /// @notice A change of the books must lie within two amounts.
    struct AccountingConservationCheck {
        bytes32 checkName;
        address account;
        address market;
        int256 actualDelta;
        int256 minAllowedDelta;
        int256 maxAllowedDelta;
        bytes metadata;
    }

    /// @notice The functions of the adopter to watch.
    /// @dev Called from `triggers()`, where neither the chain nor `ph` can be read.
    function getMonitoredSelectors() external view returns (bytes4[] memory selectors);

    /// @notice The families to ask for. Leaving out those that the suite lacks saves gas.
    function enabledCheckKinds() external view returns (EnabledCheckKinds memory enabled);

    /// @notice Describes a call. One that the suite does not know has the kind `Unknown`.
    function decodeOperation(
        TriggeredCall calldata triggered
    ) external view returns (OperationContext memory operation);

    /// @notice Whether the operation must leave `operation.account` healthy. Nothing else exempts a liquidation, or an
    /// account that was unhealthy before.
    function shouldCheckPostMutationRisk(OperationContext calldata operation) external view returns (bool shouldCheck);

    /// @notice The checks of the prices at which the operation traded.
    function getExecutionPriceChecks(
        TriggeredCall calldata triggered,
        OperationContext calldata operation,
        PhEvm.ForkId calldata beforeFork,
        PhEvm.ForkId calldata afterFork
    ) external view returns (ExecutionPriceCheck[] memory checks);

    /// @notice The checks of the liquidity that must back what it opened.
    function getLiquidityCoverageChecks(
        TriggeredCall calldata triggered,
        OperationContext calldata operation,
        PhEvm.ForkId calldata beforeFork,
        PhEvm.ForkId calldata afterFork
    ) external view returns (LiquidityCoverageCheck[] memory checks);

    /// @notice The checks of the funding that it settled.
    function getFundingDeltaChecks(
        TriggeredCall calldata triggered,
        OperationContext calldata operation,
        PhEvm.ForkId calldata beforeFork,
        PhEvm.ForkId calldata afterFork
    ) external view returns (FundingDeltaCheck[] memory checks);

    /// @notice The checks of the liquidations that it made.
    function getLiquidationChecks(
        TriggeredCall calldata triggered,
        OperationContext calldata operation,
        PhEvm.ForkId calldata beforeFork,
        PhEvm.ForkId calldata afterFork
    ) external view returns (LiquidationCheck[] memory checks);

    /// @notice The checks of the prices that it used.
    function getOracleAnchorChecks(
        TriggeredCall calldata triggered,
        OperationContext calldata operation,
        PhEvm.ForkId calldata beforeFork,
        PhEvm.ForkId calldata afterFork
    ) external view returns (OracleAnchorCheck[] memory checks);

    /// @notice The checks of the value that it booked.
    function getAccountingConservationChecks(
        TriggeredCall calldata triggered,
        OperationContext calldata operation,
        PhEvm.ForkId calldata beforeFork,
        PhEvm.ForkId calldata afterFork
    ) external view returns (AccountingConservationCheck[] memory checks);

    /// @notice The account that the operation must leave healthy, after the call.
    function getPostMutationSnapshot(
        TriggeredCall calldata triggered,
        OperationContext calldata operation,
        PhEvm.ForkId calldata fork
    ) external view returns (AccountSnapshot memory snapshot);

    /// @notice The account, and its risk, at a snapshot.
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
    function getAccountPositions(
        address account,
        PhEvm.ForkId calldata fork
    ) external view returns (PositionState[] memory positions);

    /// @notice Applies the protocol's rule of health to the results of the two functions above.
    function evaluateRisk(
        AccountState calldata state,
        PositionState[] calldata positions,
        PhEvm.ForkId calldata fork
    ) external view returns (RiskState memory risk);
}
