// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Test} from "forge-std/Test.sol";
import {CredibleTest} from "credible-std/CredibleTest.sol";
import {Vault} from "../../src/Vault.sol";
import {VaultAssertion} from "../src/Vault.a.sol";

abstract contract Base is CredibleTest, Test {
    bytes internal constant NONE_RAN = "Expected 1 assertion to be executed, but 0 were executed.";

    Vault internal vault;
    address internal alice = makeAddr("alice");

    function setUp() public virtual {
        vault = new Vault();
        vm.deal(alice, 10 ether);
    }

    function arm(bytes4 selector) internal {
        cl.assertion(address(vault), type(VaultAssertion).creationCode, selector);
    }

    function cheatcodeError(bytes memory message) internal pure returns (bytes memory) {
        return abi.encodeWithSignature("CheatcodeError(string)", message);
    }
}
