// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

contract Token is ERC20("Token", "TKN") {
    constructor(address[] memory holders) {
        for (uint256 i; i < holders.length; i++) _mint(holders[i], 1000 ether);
    }
}
