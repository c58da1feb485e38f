// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC4626} from "@openzeppelin/contracts/token/ERC20/extensions/ERC4626.sol";

contract Token is ERC20("Token", "TKN") {
    address private immutable minter = msg.sender;

    error NotMinter(address caller);

    function mint(address to, uint256 amount) external {
        if (msg.sender != minter) revert NotMinter(msg.sender);
        _mint(to, amount);
    }
}

/// OpenZeppelin's vault, unchanged.
contract Vault is ERC4626 {
    constructor(Token asset_) ERC20("Share", "SHR") ERC4626(asset_) {}
}
