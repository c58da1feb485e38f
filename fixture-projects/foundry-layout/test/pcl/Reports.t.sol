// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Base, Vault, VaultAssertion} from "../../assertions/test/Base.sol";
import {ChainReader, Triggerless} from "../../assertions/src/Vault.a.sol";

/// Tests that fail or warn on purpose.
contract ReportsTest is Base {
    function test_violation() public {
        arm(VaultAssertion.solvent.selector);
        vault.setTotal(5);
    }

    function test_otherViolation() public {
        arm(VaultAssertion.solvent.selector);
        vm.expectRevert("another reason");
        vault.setTotal(5);
    }

    function test_failsAfterARefusal() public {
        arm(VaultAssertion.never.selector);
        vm.expectRevert(bytes("never"));
        vault.setTotal(5);
        revert("never");
    }

    function test_constructorFails() public {
        cl.assertion(address(vault), abi.encodePacked(type(ChainReader).creationCode, abi.encode(vault)), 0);
        vm.expectRevert();
        vault.deposit();
    }

    function test_noTriggers() public {
        cl.assertion(address(vault), type(Triggerless).creationCode, 0);
        try vault.deposit() {} catch {}
    }

    function test_leftoverArming() public {
        arm(VaultAssertion.solvent.selector);
    }

    function test_bareExpectRevertWithNothingTriggered() public {
        arm(VaultAssertion.never.selector);
        vm.expectRevert();
        vault.deposit();
    }

    function test_bareExpectRevertWithAViolation() public {
        arm(VaultAssertion.never.selector);
        vm.expectRevert();
        vault.setTotal(1);
    }

    function test_ffi() public {
        vm.expectRevert();
        vm.ffi(new string[](0));
    }

    function test_readFile() public view {
        try vm.readFile("foundry.toml") {} catch {}
    }

    function test_secrets() public {
        vm.label(alice, vm.envString("SECRET_URL"));
        vm.envString("SECRET_WORD");
        vm.envUint("SECRET_WORD");
    }

    function test_markup() public {
        emit log("<b>&\x1b[2J");
        revert('"quoted" <tag>\x1b[2J');
    }

    function testFuzz_shrinks(uint256 amount, int16[] memory others) public {
        vm.deal(address(vault), 1000);
        arm(VaultAssertion.solvent.selector);
        vault.setTotal(amount);
    }

    function testFail_old() public {}

    function invariant_solvent() public {}
}
