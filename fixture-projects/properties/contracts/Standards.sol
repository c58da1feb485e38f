// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {ERC20, IERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC4626} from "@openzeppelin/contracts/token/ERC20/extensions/ERC4626.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

import {Token} from "./Token.sol";

contract Vault is ERC4626 {
    constructor(IERC20 asset_) ERC20("Vault", "VLT") ERC4626(asset_) {}
}

/// Has the one bug that it is given the name of.
abstract contract Flawed {
    bytes32 private immutable bug;

    constructor(string memory name) {
        bug = bytes32(bytes(name));
    }

    function has(bytes32 name) internal view returns (bool) {
        return bug == name;
    }
}

contract FlawedToken is Token, Flawed {
    address private lastReceiver;

    constructor(address[] memory holders, string memory name) Token(holders) Flawed(name) {}

    function transfer(address to, uint256 amount) public override returns (bool) {
        if (has("transfer") && to == msg.sender) _mint(to, amount);
        if (has("transfer-succeeds")) require(amount < balanceOf(msg.sender), "off by one");
        if (has("bystanders") && balanceOf(lastReceiver) > 0) _burn(lastReceiver, 1);
        lastReceiver = to;
        return super.transfer(to, amount);
    }

    function approve(address spender, uint256 amount) public override returns (bool) {
        return super.approve(spender, has("approve") ? amount | allowance(msg.sender, spender) : amount);
    }

    function _spendAllowance(address owner, address spender, uint256 amount) internal override {
        if (has("allowance")) require(allowance(owner, spender) >= amount);
        else super._spendAllowance(owner, spender, amount);
    }
}

contract FlawedVault is Vault, Flawed {
    constructor(IERC20 asset_, string memory name) Vault(asset_) Flawed(name) {}

    function previewWithdraw(uint256 assets) public view override returns (uint256) {
        return _convertToShares(assets, has("share-price") ? Math.Rounding.Floor : Math.Rounding.Ceil);
    }

    function _deposit(address caller, address receiver, uint256 assets, uint256 shares) internal override {
        super._deposit(caller, has("deposit") ? caller : receiver, assets, shares);
    }

    function _withdraw(
        address caller,
        address receiver,
        address owner,
        uint256 assets,
        uint256 shares
    ) internal override {
        if (has("withdraw-succeeds")) require(assets <= totalAssets() / 2, "reserve");
        if (has("redeem")) assets -= assets / 1000;
        super._withdraw(has("allowance") ? owner : caller, receiver, owner, assets, shares);
    }
}
