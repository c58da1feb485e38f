// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Vault} from "./Vault.sol";

library Doubling {
    function double(uint256 value) external pure returns (uint256) {
        return 2 * value;
    }
}

contract Router {
    function setTotals(Vault vault, uint256 first, uint256 second) external {
        vault.setTotal(first);
        vault.setTotal(second);
    }
}

contract Depositor {
    constructor(Vault vault, uint256 total) {
        vault.setTotal(total);
    }
}
