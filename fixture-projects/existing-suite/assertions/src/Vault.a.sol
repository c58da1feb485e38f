// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IERC4626} from "@openzeppelin/contracts/interfaces/IERC4626.sol";
import {Assertion} from "credible-std/Assertion.sol";

contract SharesKeepTheirValue is Assertion {
    function triggers() external view override {
        registerCallTrigger(this.check.selector);
    }

    function check() external {
        IERC4626 vault = IERC4626(ph.getAssertionAdopter());
        uint256 valueAfter = vault.convertToAssets(1e18);
        ph.forkPreTx();
        require(valueAfter >= vault.convertToAssets(1e18), "A share lost value");
    }
}
