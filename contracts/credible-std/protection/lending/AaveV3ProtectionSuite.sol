// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {
    AaveV3Types,
    IAaveV3AddressesProviderLike,
    IAaveV3OracleLike,
    IAaveV3PoolLike,
    IERC20MetadataLike
} from "./AaveV3Interfaces.sol";
import {LendingProtectionSuiteBase} from "./LendingProtectionSuiteBase.sol";

/// @title The lending suite for an Aave v3 pool
/// @notice An account is solvent when it has no debt or a health factor of at least 1. A withdrawal is bounded by the
/// account's aTokens, and a liquidation by its debt and its collateral.
/// @dev The health factor is the pool's own: a wrong oracle price is not noticed. The compact calls of `L2Pool` are
/// not monitored.
contract AaveV3HorizonProtectionSuite is LendingProtectionSuiteBase {
    /// @notice The encoding of `AccountState.metadata`.
    struct AaveAccountMetrics {
        uint256 availableBorrowsBase;
        uint256 currentLiquidationThreshold;
        uint256 ltv;
        uint256 healthFactor;
    }

    bytes32 internal constant HEALTH_FACTOR_METRIC = "HEALTH_FACTOR";
    bytes32 internal constant WITHDRAW_CLAIM_CHECK = "WITHDRAW_CLAIM";
    bytes32 internal constant LIQUIDATION_DEBT_CHECK = "LIQUIDATION_DEBT";
    bytes32 internal constant LIQUIDATION_COLLATERAL_CHECK = "LIQUIDATION_COLLATERAL";
    uint256 internal constant HEALTH_FACTOR_THRESHOLD = 1e18;
    int256 internal constant HEALTH_FACTOR_THRESHOLD_INT = 1e18;

    /// @dev The pool visits each reserve that the account uses, which can cost more than `FORK_VIEW_GAS`.
    uint64 private constant ACCOUNT_DATA_GAS = 2_000_000;

    address internal immutable POOL;

    /// @param pool_ The pool's proxy, which must also be the adopter.
    constructor(address pool_) {
        POOL = pool_;
    }

    /// @notice Borrowing, also by a flash loan; withdrawing, disabling and transferring collateral; liquidating; e-mode.
    function getMonitoredSelectors() external pure override returns (bytes4[] memory selectors) {
        selectors = new bytes4[](7);
        selectors[0] = IAaveV3PoolLike.borrow.selector;
        selectors[1] = IAaveV3PoolLike.withdraw.selector;
        selectors[2] = IAaveV3PoolLike.liquidationCall.selector;
        selectors[3] = IAaveV3PoolLike.setUserUseReserveAsCollateral.selector;
        selectors[4] = IAaveV3PoolLike.finalizeTransfer.selector;
        selectors[5] = IAaveV3PoolLike.flashLoan.selector;
        selectors[6] = IAaveV3PoolLike.setUserEMode.selector;
    }

    /// @notice Describes a call to the pool. For a liquidation, `metadata` encodes `receiveAToken`.
    /// @dev Aave lets an insolvent account move an asset that is not its collateral, so this reads which assets were.
    /// A flash loan that leaves debt is a `Borrow` without an asset or amount, as it may have several. A change of
    /// e-mode has the kind `Unknown`.
    function decodeOperation(
        TriggeredCall calldata triggered
    ) external view virtual override returns (OperationContext memory operation) {
        operation = _decodePoolCall(triggered);
        if (!operation.reducesEffectiveCollateral) return operation;

        PhEvm.ForkId memory beforeCall = PhEvm.ForkId(2, triggered.callStart);
        address account = operation.account;
        if (operation.kind == OperationKind.SetEMode) {
            operation.kind = OperationKind.Unknown;
            // Aave lets an insolvent account enter a category, which only raises its liquidation threshold.
            operation.reducesEffectiveCollateral =
                _readUintAt(POOL, _query(IAaveV3PoolLike.getUserEMode.selector, account), beforeCall) != 0;
        } else {
            operation.reducesEffectiveCollateral = _isUsingAsCollateral(
                _getUserConfiguration(account, beforeCall),
                _getReserveData(operation.asset, beforeCall).id
            );
        }
    }

    /// @notice True for more debt or less collateral. A liquidation may leave the account insolvent.
    function shouldCheckPostOperationSolvency(
        OperationContext calldata operation
    ) external pure override returns (bool shouldCheck) {
        return operation.increasesDebt || operation.reducesEffectiveCollateral;
    }

    /// @notice One bound for a withdrawal, two for a liquidation, and none for the rest.
    function getConsumptionChecks(
        TriggeredCall calldata triggered,
        OperationContext calldata operation,
        PhEvm.ForkId calldata beforeFork,
        PhEvm.ForkId calldata afterFork
    ) external view override returns (ConsumptionCheck[] memory checks) {
        if (operation.kind == OperationKind.WithdrawCollateral) {
            checks = new ConsumptionCheck[](1);
            checks[0] = _getWithdrawClaimCheck(triggered, operation, beforeFork);
        } else if (operation.kind == OperationKind.Liquidation) {
            checks = new ConsumptionCheck[](2);
            checks[0] = _getLiquidationDebtCheck(operation, beforeFork, afterFork);
            checks[1] = _getLiquidationCollateralCheck(operation, beforeFork, afterFork);
        }
    }

    /// @notice The totals and the judgement. `balances` stays empty, as the health factor decides alone.
    function getAccountSnapshot(
        address account,
        PhEvm.ForkId calldata fork
    ) external view virtual override returns (AccountSnapshot memory snapshot) {
        snapshot.state = _getAccountState(account, fork);
        snapshot.solvency = _evaluateHealthFactor(snapshot.state);
    }

    /// @notice The totals of `getUserAccountData`, in the oracle's base currency.
    function getAccountState(
        address account,
        PhEvm.ForkId calldata fork
    ) external view override returns (AccountState memory state) {
        return _getAccountState(account, fork);
    }

    /// @notice One entry for each reserve in which the account has aTokens or debt. Reads every reserve of the pool.
    function getAccountBalances(
        address account,
        PhEvm.ForkId calldata fork
    ) external view override returns (AccountBalance[] memory balances) {
        return _getAccountBalances(account, fork);
    }

    /// @notice Judges the health factor in `state.metadata`.
    function evaluateSolvency(
        AccountState calldata state,
        AccountBalance[] calldata,
        PhEvm.ForkId calldata
    ) external pure override returns (SolvencyState memory solvency) {
        return _evaluateHealthFactor(state);
    }

    /// @notice What the calldata alone says: any asset that the account gives up may have been its collateral.
    function _decodePoolCall(
        TriggeredCall calldata triggered
    ) internal pure returns (OperationContext memory operation) {
        bytes4 selector = triggered.selector;
        bytes memory input = triggered.input;
        address caller = triggered.caller;
        operation.selector = selector;
        operation.caller = caller;

        if (selector == IAaveV3PoolLike.borrow.selector) {
            operation.kind = OperationKind.Borrow;
            operation.asset = _addressArgument(input, 0);
            operation.amount = _argument(input, 1);
            operation.account = _addressArgument(input, 4);
            operation.counterparty = caller;
            operation.increasesDebt = true;
        } else if (selector == IAaveV3PoolLike.withdraw.selector) {
            operation.kind = OperationKind.WithdrawCollateral;
            operation.asset = _addressArgument(input, 0);
            operation.amount = _argument(input, 1);
            operation.counterparty = _addressArgument(input, 2);
            operation.account = caller;
            operation.reducesEffectiveCollateral = true;
        } else if (selector == IAaveV3PoolLike.liquidationCall.selector) {
            operation.kind = OperationKind.Liquidation;
            operation.relatedAsset = _addressArgument(input, 0);
            operation.asset = _addressArgument(input, 1);
            operation.account = _addressArgument(input, 2);
            operation.amount = _argument(input, 3);
            operation.metadata = abi.encode(_argument(input, 4));
            operation.counterparty = caller;
        } else if (selector == IAaveV3PoolLike.setUserUseReserveAsCollateral.selector && _argument(input, 1) == 0) {
            operation.kind = OperationKind.DisableCollateral;
            operation.asset = _addressArgument(input, 0);
            operation.account = caller;
            operation.reducesEffectiveCollateral = true;
        } else if (selector == IAaveV3PoolLike.finalizeTransfer.selector) {
            operation.kind = OperationKind.TransferCollateral;
            operation.asset = _addressArgument(input, 0);
            operation.account = _addressArgument(input, 1);
            operation.counterparty = _addressArgument(input, 2);
            operation.amount = _argument(input, 3);
            operation.reducesEffectiveCollateral = operation.amount != 0 && operation.account != operation.counterparty;
        } else if (selector == IAaveV3PoolLike.flashLoan.selector && _leavesDebt(input)) {
            operation.kind = OperationKind.Borrow;
            operation.counterparty = _addressArgument(input, 0);
            operation.account = _addressArgument(input, 4);
            operation.increasesDebt = true;
        } else if (selector == IAaveV3PoolLike.setUserEMode.selector) {
            operation.account = caller;
            operation.kind = OperationKind.SetEMode;
            operation.reducesEffectiveCollateral = true;
        }
    }

    /// @dev Takes the larger of what the pool reports and what left the reserve, so that a false report hides nothing.
    function _getWithdrawClaimCheck(
        TriggeredCall calldata triggered,
        OperationContext calldata operation,
        PhEvm.ForkId memory beforeFork
    ) internal view returns (ConsumptionCheck memory check) {
        check = _newCheck(WITHDRAW_CLAIM_CHECK, operation.account, operation.asset);
        address aToken = _getReserveData(check.asset, beforeFork).aTokenAddress;
        check.availableBefore = _readBalanceAt(aToken, check.account, beforeFork);
        check.consumed = _movedBetween(
            check.asset,
            aToken,
            operation.counterparty,
            beforeFork,
            PhEvm.ForkId(3, triggered.callEnd)
        );
        uint256 reported = abi.decode(ph.callOutputAt(triggered.callEnd), (uint256));
        if (reported > check.consumed) check.consumed = reported;
    }

    /// @dev What the liquidator paid into the reserve, against what the account owed it.
    function _getLiquidationDebtCheck(
        OperationContext calldata operation,
        PhEvm.ForkId memory beforeFork,
        PhEvm.ForkId memory afterFork
    ) internal view returns (ConsumptionCheck memory check) {
        check = _newCheck(LIQUIDATION_DEBT_CHECK, operation.account, operation.asset);
        AaveV3Types.ReserveDataLegacy memory reserve = _getReserveData(check.asset, beforeFork);
        check.availableBefore = _debtIn(reserve, check.account, beforeFork);
        check.consumed = _movedBetween(
            check.asset,
            operation.counterparty,
            reserve.aTokenAddress,
            beforeFork,
            afterFork
        );
    }

    /// @dev What the liquidator received, as the asset and as aTokens together, against the account's aTokens.
    function _getLiquidationCollateralCheck(
        OperationContext calldata operation,
        PhEvm.ForkId memory beforeFork,
        PhEvm.ForkId memory afterFork
    ) internal view returns (ConsumptionCheck memory check) {
        check = _newCheck(LIQUIDATION_COLLATERAL_CHECK, operation.account, operation.relatedAsset);
        address aToken = _getReserveData(check.asset, beforeFork).aTokenAddress;
        check.availableBefore = _readBalanceAt(aToken, check.account, beforeFork);
        check.consumed = _movedBetween(check.asset, aToken, operation.counterparty, beforeFork, afterFork);
        check.consumed += _movedBetween(aToken, check.account, operation.counterparty, beforeFork, afterFork);
    }

    function _getAccountState(
        address account,
        PhEvm.ForkId memory fork
    ) internal view returns (AccountState memory state) {
        bytes memory query = _query(IAaveV3PoolLike.getUserAccountData.selector, account);
        PhEvm.StaticCallResult memory answer = ph.staticcallAt(POOL, query, ACCOUNT_DATA_GAS, fork);
        if (!answer.ok) revert(_viewFailureMessage());

        AaveAccountMetrics memory metrics;
        (state.totalCollateralValue, state.totalDebtValue, metrics) = abi.decode(
            answer.data,
            (uint256, uint256, AaveAccountMetrics)
        );
        state.account = account;
        state.hasDebt = state.totalDebtValue != 0;
        state.metadata = abi.encode(metrics);
    }

    function _evaluateHealthFactor(AccountState memory state) internal pure returns (SolvencyState memory solvency) {
        uint256 healthFactor = abi.decode(state.metadata, (AaveAccountMetrics)).healthFactor;
        solvency.isLiquidatable = state.hasDebt && healthFactor < HEALTH_FACTOR_THRESHOLD;
        solvency.isSolvent = !solvency.isLiquidatable;
        solvency.metricName = HEALTH_FACTOR_METRIC;
        solvency.metric = _toInt256(healthFactor);
        solvency.threshold = HEALTH_FACTOR_THRESHOLD_INT;
        solvency.comparison = ComparisonKind.Gte;
    }

    function _getAccountBalances(
        address account,
        PhEvm.ForkId memory fork
    ) internal view returns (AccountBalance[] memory balances) {
        address[] memory assets = abi.decode(
            _viewAt(POOL, _bareQuery(IAaveV3PoolLike.getReservesList.selector), fork),
            (address[])
        );
        uint256 configuration = _getUserConfiguration(account, fork);
        address oracle = _getPriceOracle(fork);

        balances = new AccountBalance[](assets.length);
        uint256 kept;
        for (uint256 i; i < assets.length; ++i) {
            (bool include, AccountBalance memory balance) = _buildAccountBalance(
                assets[i],
                account,
                configuration,
                oracle,
                fork
            );
            if (include) balances[kept++] = balance;
        }
        assembly ("memory-safe") {
            mstore(balances, kept)
        }
    }

    function _buildAccountBalance(
        address asset,
        address account,
        uint256 userConfigData,
        address oracle,
        PhEvm.ForkId memory fork
    ) internal view returns (bool include, AccountBalance memory balance) {
        AaveV3Types.ReserveDataLegacy memory reserve = _getReserveData(asset, fork);
        balance.asset = asset;
        balance.collateralBalance = _readBalanceAt(reserve.aTokenAddress, account, fork);
        balance.debtBalance = _debtIn(reserve, account, fork);
        balance.collateralValue = _valueInBase(oracle, asset, balance.collateralBalance, fork);
        balance.debtValue = _valueInBase(oracle, asset, balance.debtBalance, fork);
        balance.countsAsCollateral = _isUsingAsCollateral(userConfigData, reserve.id);
        include = balance.collateralBalance != 0 || balance.debtBalance != 0;
    }

    /// @dev The struct lies in memory as the ABI encodes it. A decoder for its 15 fields would take a build without the
    /// optimizer past the limit on code size.
    function _getReserveData(
        address asset,
        PhEvm.ForkId memory fork
    ) internal view returns (AaveV3Types.ReserveDataLegacy memory reserveData) {
        bytes memory answer = _viewAt(POOL, _query(IAaveV3PoolLike.getReserveData.selector, asset), fork);
        if (answer.length < 15 * 32) revert(_viewFailureMessage());
        assembly ("memory-safe") {
            reserveData := add(answer, 32)
        }
    }

    /// @notice The account's stable and variable debt in one asset.
    function _getUserReserveDebt(
        address asset,
        address account,
        PhEvm.ForkId memory fork
    ) internal view returns (uint256 debtBalance) {
        return _debtIn(_getReserveData(asset, fork), account, fork);
    }

    /// @dev A pool without stable borrowing may name no token for it.
    function _readOptionalBalance(
        address token,
        address account,
        PhEvm.ForkId memory fork
    ) internal view returns (uint256 balance) {
        if (token != address(0)) balance = _readBalanceAt(token, account, fork);
    }

    /// @notice An amount of `asset` at the oracle's price, rounded down.
    function _valueInBase(
        address oracle,
        address asset,
        uint256 balance,
        PhEvm.ForkId memory fork
    ) internal view returns (uint256) {
        if (balance == 0) return 0;
        uint256 price = _readUintAt(oracle, _query(IAaveV3OracleLike.getAssetPrice.selector, asset), fork);
        uint256 decimals = _readUint8At(asset, _bareQuery(IERC20MetadataLike.decimals.selector), fork);
        return ph.mulDivDown(balance, price, 10 ** decimals);
    }

    function _isUsingAsCollateral(uint256 userConfigData, uint256 reserveId) internal pure returns (bool) {
        return (userConfigData >> (2 * reserveId + 1)) & 1 == 1;
    }

    /// @dev Saturates: an account without debt has the greatest `uint256` as its health factor.
    function _toInt256(uint256 value) internal pure returns (int256) {
        return value > uint256(type(int256).max) ? type(int256).max : int256(value);
    }

    /// @dev Read in each run, since a constructor cannot see the pool.
    function _addressesProviderAt(PhEvm.ForkId memory fork) internal view virtual returns (address) {
        return _readAddressAt(POOL, _bareQuery(IAaveV3PoolLike.ADDRESSES_PROVIDER.selector), fork);
    }

    function _getUserConfiguration(address account, PhEvm.ForkId memory fork) private view returns (uint256) {
        return _readUintAt(POOL, _query(IAaveV3PoolLike.getUserConfiguration.selector, account), fork);
    }

    function _getPriceOracle(PhEvm.ForkId memory fork) private view returns (address) {
        bytes memory query = _bareQuery(IAaveV3AddressesProviderLike.getPriceOracle.selector);
        return _readAddressAt(_addressesProviderAt(fork), query, fork);
    }

    function _debtIn(
        AaveV3Types.ReserveDataLegacy memory reserve,
        address account,
        PhEvm.ForkId memory fork
    ) private view returns (uint256) {
        return
            _readOptionalBalance(reserve.stableDebtTokenAddress, account, fork) +
            _readOptionalBalance(reserve.variableDebtTokenAddress, account, fork);
    }

    /// @dev A snapshot's transfers count from the start of the transaction, so those of earlier calls are taken off.
    function _movedBetween(
        address token,
        address from,
        address to,
        PhEvm.ForkId memory start,
        PhEvm.ForkId memory end
    ) private view returns (uint256) {
        return _transferredValueAt(token, from, to, end) - _transferredValueAt(token, from, to, start);
    }

    /// @dev Whether a `flashLoan` has an interest rate mode for any of its assets. The pool ignores modes beyond those.
    function _leavesDebt(bytes memory input) private pure returns (bool) {
        uint256 modes = _argument(input, 3);
        for (uint256 left = _wordAt(input, _argument(input, 1)); left != 0; --left) {
            if (_wordAt(input, modes + 32 * left) != 0) return true;
        }
        return false;
    }

    /// @dev One reader for all the functions takes less code than an `abi.decode` for each.
    /// @param offset In bytes, from the end of the selector.
    function _wordAt(bytes memory input, uint256 offset) private pure returns (uint256 word) {
        uint256 end = 36 + offset;
        assert(end <= input.length);
        assembly ("memory-safe") {
            word := mload(add(input, end))
        }
    }

    function _argument(bytes memory input, uint256 index) private pure returns (uint256) {
        return _wordAt(input, 32 * index);
    }

    function _addressArgument(bytes memory input, uint256 index) private pure returns (address) {
        return address(uint160(_argument(input, index)));
    }

    /// @dev Without the optimizer, each `abi.encodeCall` is a copy of the same code.
    function _query(bytes4 selector, address subject) private pure returns (bytes memory) {
        return abi.encodeWithSelector(selector, subject);
    }

    function _bareQuery(bytes4 selector) private pure returns (bytes memory) {
        return abi.encodeWithSelector(selector);
    }

    function _newCheck(
        bytes32 name,
        address account,
        address asset
    ) private pure returns (ConsumptionCheck memory check) {
        check.checkName = name;
        check.account = account;
        check.asset = asset;
    }
}

/// @notice Another name for `AaveV3HorizonProtectionSuite`.
contract AaveV3ProtectionSuite is AaveV3HorizonProtectionSuite {
    constructor(address pool_) AaveV3HorizonProtectionSuite(pool_) {}
}
