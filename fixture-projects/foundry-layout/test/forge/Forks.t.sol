// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {console, Test} from "forge-std/Test.sol";
import {Vault} from "../../src/Vault.sol";
import {Doubling} from "../../src/Router.sol";

/// The chain has a vault whose total is 1 after block 3, 200 after block 4, and set to 300 and 400 in block 6.
/// Every test here has the same status and logs under forge. Those named test_fails_* fail under both.
contract ForksTest is Test {
    Vault private vault = Vault(payable(vm.envAddress("VAULT")));
    Vault private local = new Vault();
    uint256 private note = 1;

    function logChain() private view {
        console.log(block.chainid, vm.getBlockNumber(), vm.getBlockTimestamp(), block.basefee);
        console.log(block.coinbase, block.prevrandao, block.gaslimit, tx.gasprice);
        console.log(vm.activeFork(), vault.total(), address(vault).balance, uint256(blockhash(block.number - 1)));
    }

    function test_latest() public {
        vm.createSelectFork(vm.envString("RPC_URL"));
        logChain();
        assertEq(vault.total(), 400);
        console.log(note, address(this).balance, Doubling.double(2), address(local).code.length);
    }

    function test_atABlock() public {
        vm.createSelectFork(vm.rpcUrl("local"), 3);
        logChain();
        assertEq(vault.total(), 1);
    }

    function test_beforeATransaction() public {
        vm.createSelectFork("local", vm.envBytes32("SECOND_IN_BLOCK"));
        logChain();
        assertEq(vault.total(), 300);
    }

    function test_eachForkKeepsItsState() public {
        uint256 first = vm.createSelectFork("local", 3);
        uint256 second = vm.createFork("local", 4);
        vault.setTotal(7);
        vm.warp(5);
        note = 2;
        vm.selectFork(second);
        logChain();
        assertEq(vault.total() + note++, 202);
        vm.selectFork(first);
        logChain();
        assertEq(vault.total() + note, 10);
    }

    function test_persistence() public {
        local.setTotal(5);
        vm.makePersistent(address(local));
        uint256 first = vm.createSelectFork("local", 3);
        local.setTotal(local.total() + 1);
        Vault onFirst = new Vault();
        vm.createSelectFork("local", 4);
        console.log(local.total(), address(onFirst).code.length, vm.isPersistent(address(local)));
        vm.revokePersistent(address(local));
        local.setTotal(9);
        vm.selectFork(first);
        console.log(local.total(), address(onFirst).code.length, vm.isPersistent(address(local)));
    }

    function test_persistenceOfAForksContract() public {
        vm.makePersistent(address(vault));
        vm.createSelectFork("local", 3);
        vault.setTotal(vault.total() + 1);
        vm.createSelectFork("local", 4);
        assertEq(vault.total(), 2);
    }

    function test_createdJustBeforeForking() public {
        Vault fresh = new Vault();
        fresh.setTotal(5);
        vm.createSelectFork("local", 3);
        fresh.setTotal(fresh.total() + 1);
        vm.createSelectFork("local", 4);
        console.log(fresh.total());
    }

    function test_snapshots() public {
        vm.createSelectFork("local", 4);
        uint256 id = vm.snapshotState();
        vault.setTotal(7);
        vm.revertToState(id);
        assertEq(vault.total(), 200);
        vm.createSelectFork("local", 3);
        vm.revertToState(id);
        logChain();
    }

    function test_fails_noActiveFork() public view {
        vm.activeFork();
    }
}

contract ForkInSetUpTest is Test {
    Vault private vault = Vault(payable(vm.envAddress("VAULT")));

    function setUp() public {
        vm.createSelectFork("local", 4);
        vault.setTotal(vault.total() + 1);
    }

    function testFuzz_eachCaseStartsOnTheFork(uint8 amount) public {
        vault.deposit{value: amount}();
        assertEq(vault.total(), 201 + uint256(amount));
        assertEq(block.number, 4);
    }
}
