// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {CredibleTestWithBacktesting} from "credible-std/CredibleTestWithBacktesting.sol";
import {BacktestingTypes} from "credible-std/utils/BacktestingTypes.sol";
import {VaultAssertion} from "../../assertions/src/Vault.a.sol";

/// The history has the vault's creation, a deposit, a small total, a large total and a call that reverts, one to a block.
contract BacktestTest is CredibleTestWithBacktesting {
    function blocks(uint256 endBlock, uint256 blockRange) private returns (bytes memory) {
        return
            abi.encode(
                executeBacktest(
                    BacktestingTypes.BacktestingConfig({
                        targetContract: vm.envAddress("VAULT"),
                        endBlock: endBlock,
                        blockRange: blockRange,
                        assertionCreationCode: type(VaultAssertion).creationCode,
                        assertionSelector: VaultAssertion.eachTotalSmall.selector,
                        rpcUrl: vm.envString("RPC_URL"),
                        detailedBlocks: false,
                        forkByTxHash: true
                    })
                )
            );
    }

    function test_range() public {
        assertEq(blocks(5, 100), abi.encode(5, 5, 1, 2, 1, 1, 0));
        assertEq(blocks(3, 1), abi.encode(1, 1, 1, 0, 0, 0, 0));
    }

    function test_transaction() public {
        BacktestingTypes.BacktestingResults memory results = executeBacktestForTransaction(
            vm.envBytes32("VIOLATION"),
            vm.envAddress("VAULT"),
            type(VaultAssertion).creationCode,
            VaultAssertion.eachTotalSmall.selector,
            vm.envString("RPC_URL")
        );
        assertEq(results.totalTransactions, 1);
        assertEq(results.assertionFailures, 1);
    }

    function test_blocksToCome() public {
        blocks(1000, 1);
    }
}
