// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

// This file also stands in for the one of a vendored credible-std, so it uses nothing of its neighbours that
// Phylax's lack.
import {Test} from "forge-std/Test.sol";
import {CredibleTest} from "./CredibleTest.sol";
import {BacktestingTypes} from "./utils/BacktestingTypes.sol";

/// @dev The cheatcodes through which a test reaches hardhat-credible's backtester.
interface VmBacktest {
    function backtestBlocks(
        uint256 endBlock,
        uint256 blockRange,
        bool detailed,
        address adopter,
        bytes calldata createData,
        bytes4 fnSelector,
        string calldata rpcUrl
    ) external returns (BacktestingTypes.BacktestingResults memory);

    function backtestTransaction(
        bytes32 txHash,
        address adopter,
        bytes calldata createData,
        bytes4 fnSelector,
        string calldata rpcUrl
    ) external returns (BacktestingTypes.BacktestingResults memory);
}

/// @title Replays a chain's history against an assertion
/// @notice A backtest reads the node and leaves the test's own state alone. One that cannot finish fails the test.
/// A violation does not: check `assertionFailures`, and `unknownErrors` too.
abstract contract CredibleTestWithBacktesting is CredibleTest, Test {
    /// @notice Replays every transaction of a range of blocks that involves the adopter, at any depth.
    function executeBacktest(
        BacktestingTypes.BacktestingConfig memory config
    ) public returns (BacktestingTypes.BacktestingResults memory results) {
        return
            VmBacktest(address(vm)).backtestBlocks(
                config.endBlock,
                config.blockRange,
                config.detailedBlocks,
                config.targetContract,
                config.assertionCreationCode,
                config.assertionSelector,
                config.rpcUrl
            );
    }

    /// @notice Replays one transaction.
    function executeBacktestForTransaction(
        bytes32 txHash,
        address targetContract,
        bytes memory assertionCreationCode,
        bytes4 assertionSelector,
        string memory rpcUrl
    ) public returns (BacktestingTypes.BacktestingResults memory results) {
        return
            VmBacktest(address(vm)).backtestTransaction(
                txHash,
                targetContract,
                assertionCreationCode,
                assertionSelector,
                rpcUrl
            );
    }

    /// @dev Never called: there is no script to find. It is here because Phylax tells suites to override it.
    function _getScriptSearchPaths() internal view virtual returns (string[] memory paths) {}
}
