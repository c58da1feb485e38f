// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {OwnableUpgradeable} from "@openzeppelin/contracts-upgradeable/access/OwnableUpgradeable.sol";
import {ERC4626Upgradeable} from "@openzeppelin/contracts-upgradeable/token/ERC20/extensions/ERC4626Upgradeable.sol";
import {ERC1967Proxy} from "@openzeppelin/contracts/proxy/ERC1967/ERC1967Proxy.sol";
import {UUPSUpgradeable} from "@openzeppelin/contracts/proxy/utils/UUPSUpgradeable.sol";
import {ERC20, IERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

contract Vault is ERC4626Upgradeable, OwnableUpgradeable, UUPSUpgradeable {
    constructor() {
        _disableInitializers();
    }

    function initialize(IERC20 token, address owner) external initializer {
        __ERC20_init("Vault", "VLT");
        __ERC4626_init(token);
        __Ownable_init(owner);
    }

    /// The planted fault: it pays for the shares that are asked for, but burns no more than are held.
    function exit(uint256 shares) external {
        uint256 assets = previewRedeem(shares);
        uint256 held = balanceOf(msg.sender);
        _burn(msg.sender, shares < held ? shares : held);
        IERC20(asset()).transfer(msg.sender, assets);
    }

    function _authorizeUpgrade(address) internal override onlyOwner {}
}

contract VaultFactory {
    address private immutable implementation = address(new Vault());

    event Created(address vault);

    function create(IERC20 token) external {
        emit Created(address(new ERC1967Proxy(implementation, abi.encodeCall(Vault.initialize, (token, msg.sender)))));
    }
}

contract Token is ERC20("Token", "TKN") {
    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }
}
