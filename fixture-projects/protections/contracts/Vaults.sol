// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {ERC20, IERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC4626} from "@openzeppelin/contracts/token/ERC20/extensions/ERC4626.sol";

contract Asset is ERC20("Asset", "AST") {
    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }
}

/// OpenZeppelin's vault, unchanged.
contract HonestVault is ERC4626 {
    constructor(Asset asset_) ERC20("Share", "SHR") ERC4626(asset_) {}
}

/// Honest until a test gives it a fault.
contract FaultyVault is HonestVault {
    /// Added to the previews that outsiders see, but not to those that operations use.
    int256 public previewError;
    /// Minted with each deposit or mint, on top of what was paid for.
    uint256 public bonusShares;
    /// Counted by `totalAssets` without being there.
    uint256 public phantomAssets;
    /// Shows a share at the zero address, as if a mint had gone there.
    bool public creditsZeroAddress;

    constructor(Asset asset_) HonestVault(asset_) {}

    function setPreviewError(int256 error_) external {
        previewError = error_;
    }

    function setBonusShares(uint256 shares) external {
        bonusShares = shares;
    }

    function setPhantomAssets(uint256 assets) external {
        phantomAssets = assets;
    }

    function creditZeroAddress() external {
        creditsZeroAddress = true;
    }

    function sweep(address to, uint256 assets) external {
        Asset(asset()).transfer(to, assets);
    }

    function allow(address spender) external {
        Asset(asset()).approve(spender, type(uint256).max);
    }

    function totalAssets() public view override returns (uint256) {
        return super.totalAssets() + phantomAssets;
    }

    function balanceOf(address account) public view override(ERC20, IERC20) returns (uint256) {
        return account == address(0) && creditsZeroAddress ? 1 : super.balanceOf(account);
    }

    function previewDeposit(uint256 assets) public view override returns (uint256) {
        return _shown(super.previewDeposit(assets));
    }

    function previewMint(uint256 shares) public view override returns (uint256) {
        return _shown(super.previewMint(shares));
    }

    function previewWithdraw(uint256 assets) public view override returns (uint256) {
        return _shown(super.previewWithdraw(assets));
    }

    function previewRedeem(uint256 shares) public view override returns (uint256) {
        return _shown(super.previewRedeem(shares));
    }

    function _deposit(address caller, address receiver, uint256 assets, uint256 shares) internal override {
        super._deposit(caller, receiver, assets, shares + bonusShares);
    }

    function _shown(uint256 preview) private view returns (uint256) {
        // A preview that is called from outside has one argument, and every operation has more.
        return msg.data.length == 36 ? uint256(int256(preview) + previewError) : preview;
    }
}
