// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

// Put in assertions/test, it tests the example that `credible init` writes.
import {CredibleTest} from "credible-std/CredibleTest.sol";

import {ExampleVault} from "../../contracts/ExampleVault.sol";
import {ExampleVaultAssertion} from "../src/ExampleVaultAssertion.a.sol";

contract ExampleVaultTest is CredibleTest {
    function testSweepIsStopped() external {
        ExampleVault vault = new ExampleVault();
        vault.deposit{value: 1000}();
        bytes memory code = type(ExampleVaultAssertion).creationCode;
        cl.assertion(address(vault), code, ExampleVaultAssertion.staysSolvent.selector);
        cl.expectRevert(bytes("Vault is insolvent"));
        vault.sweep();
    }

    receive() external payable {}
}
