// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Base, Vault, VaultAssertion} from "../../assertions/test/Base.sol";

/// On the chain's block 3 the vault has 1 wei, and a total of 1.
contract ForkedTest is Base {
    function setUp() public override {
        vm.createSelectFork("local", 3);
        vault = Vault(payable(vm.envAddress("VAULT")));
    }

    function test_judgesOnTheForksState() public {
        vm.fee(0);
        arm(VaultAssertion.solvent.selector);
        vault.setTotal(1);
        arm(VaultAssertion.solvent.selector);
        vm.expectRevert(abi.encodeWithSelector(VaultAssertion.Insolvent.selector, 2));
        vault.setTotal(2);
    }

    function test_unpaidBaseFee() public {
        arm(VaultAssertion.solvent.selector);
        vault.setTotal(1);
    }

    function test_blockToCome() public {
        vm.createSelectFork("local", 1000);
    }

    function test_unknownAlias() public {
        vm.createSelectFork("elsewhere");
    }
}
