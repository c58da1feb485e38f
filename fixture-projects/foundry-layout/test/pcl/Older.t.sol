// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Test} from "forge-std/Test.sol";
// The package's own file: the vendored one, like Phylax's today, has only `cl.assertion`.
import {CredibleTest} from "hardhat-credible/contracts/credible-std/CredibleTest.sol";
import {Assertion} from "credible-std/Assertion.sol";
import {Vault} from "../../src/Vault.sol";
import {DearAssertion} from "../../assertions/src/Vault.a.sol";

contract CapAssertion is Assertion {
    uint256 private immutable cap;

    constructor(uint256 cap_) {
        cap = cap_;
    }

    function triggers() external view override {
        registerCallTrigger(this.passes.selector);
        registerCallTrigger(this.capped.selector);
    }

    function passes() external {}

    function capped() external view {
        require(Vault(payable(ph.getAssertionAdopter())).total() <= cap, "over the cap");
    }
}

contract OlderInterfaceTest is CredibleTest, Test {
    struct Transaction {
        address from;
        address to;
        uint256 value;
        bytes data;
    }

    Vault private vault = new Vault();

    function setUp() public {
        cl.addAssertion("cap", address(new Vault()), type(CapAssertion).creationCode, abi.encode(10));
        cl.addAssertion("cap", address(vault), type(CapAssertion).creationCode, abi.encode(10));
    }

    function test_passesAndKeepsNothing() public {
        cl.validate("cap", address(vault), 5, abi.encodeCall(vault.deposit, ()));
        assertEq(vault.total(), 0);
    }

    function test_everyFunctionRunsForEveryAdopter() public {
        vm.expectRevert(bytes("Assertions Reverted"));
        cl.validate("cap", address(vault), 0, abi.encodeCall(vault.setTotal, (11)));
    }

    function test_transactionReverts() public {
        vm.expectRevert(bytes("Transaction Reverted"));
        cl.validate("cap", address(vault), 0, abi.encodeCall(vault.fail, (0)));
    }

    function test_prankSetsTheSenderOnce() public {
        vm.prank(address(0xb0b));
        (bool ok, ) = address(cl).call(abi.encodeCall(cl.validate, ("cap", address(vault), 1, "")));
        assertFalse(ok, "bob has no ether to send");
        cl.validate("cap", address(vault), 1, "");
    }

    /// 200,000 bytes of memory cost 95,000 gas, on top of the 21,000 of every run.
    function test_limitIs100000Gas() public {
        cl.addAssertion("dear", address(vault), type(DearAssertion).creationCode, abi.encode(200_000));
        vm.expectRevert(bytes("Assertions Reverted"));
        cl.validate("dear", address(vault), 0, "");
    }

    function test_unknownLabel() public {
        cl.validate("cup", address(vault), 0, abi.encodeCall(vault.setTotal, (11)));
    }

    function test_untriggered() public {
        cl.validate("cap", address(0xb0b), 0, "");
    }

    function test_cheatcodeOfTheOlderLibrary() public {
        bytes memory sent = abi.encode(
            Transaction(address(this), address(vault), 0, abi.encodeCall(vault.setTotal, (11)))
        );
        bytes memory code = abi.encodePacked(type(CapAssertion).creationCode, abi.encode(10));
        (, bytes memory data) = address(cl).call(
            abi.encodeWithSignature("assertionEx(bytes,address,bytes,string)", sent, vault, code, "cap")
        );
        assertEq(data, abi.encodeWithSignature("CheatcodeError(string)", "Assertions Reverted"));
    }
}
