// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {Test} from "forge-std/Test.sol";
import {CredibleTest} from "credible-std/CredibleTest.sol";
// The benchmark copies this file in from the hook's benchmark, so that both deposit alike.
import {AssetsNeverFall, Token, Vault} from "./Workloads.sol";

contract DepositTest is CredibleTest, Test {
    Token private token = new Token();
    Vault private vault = new Vault(token);

    function setUp() public {
        token.approve(address(vault), type(uint256).max);
        vault.deposit(1000, address(this));
    }

    function test_armed() public {
        cl.assertion(address(vault), type(AssetsNeverFall).creationCode, AssetsNeverFall.check.selector);
        assertEq(vault.deposit(1000, address(this)), 1000);
    }

    function testFuzz_unarmed(uint96 assets) public {
        assertEq(vault.deposit(assets, address(this)), assets);
    }
}
