// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../../PhEvm.sol";
import {ProtectionBase} from "../../ProtectionBase.sol";
import {IERC4626} from "../IERC4626.sol";

/// @title The base of the ERC-4626 protections
/// @notice Inherit the protections that you want, and call the `_register...Triggers()` of each in `triggers()`.
/// @dev Each edition declares the reads itself, so that `ERC4626BaseAssertion._totalAssetsAt` finds them.
abstract contract ERC4626BaseAssertion is ProtectionBase {
    /// @dev The vault under protection, which must also be the adopter.
    address internal immutable vault;
    /// @dev An argument, because neither a constructor nor `triggers()` can ask the vault.
    address internal immutable asset;

    constructor(address _vault, address _asset) {
        require(_vault != address(0), "ERC4626: vault zero");
        require(_asset != address(0), "ERC4626: asset zero");
        vault = _vault;
        asset = _asset;
    }

    /// @notice Who holds the vault's assets. Override it for a vault that passes them on within each operation.
    function _assetCustodyAccount() internal view virtual returns (address) {
        return vault;
    }

    /// @notice Rejects unless `vault` is the adopter and has `asset` as its asset: a protection that watched other
    /// contracts would pass everything.
    function _requireVaultConfigurationAt(PhEvm.ForkId memory fork) internal view {
        _requireVaultIsAdopter();
        require(_assetAt(fork) == asset, "ERC4626: asset mismatch");
    }

    function _requireVaultIsAdopter() internal view {
        require(ph.getAssertionAdopter() == vault, "ERC4626: configured vault is not adopter");
    }

    /// @notice The vault's asset at a snapshot.
    function _assetAt(PhEvm.ForkId memory fork) internal view returns (address) {
        return _readAddressAt(vault, abi.encodeCall(IERC4626.asset, ()), fork);
    }

    /// @notice The vault's `totalAssets()` at a snapshot.
    function _totalAssetsAt(PhEvm.ForkId memory fork) internal view returns (uint256) {
        return _readUintAt(vault, abi.encodeCall(IERC4626.totalAssets, ()), fork);
    }

    /// @notice The number of shares at a snapshot.
    function _totalSupplyAt(PhEvm.ForkId memory fork) internal view returns (uint256) {
        return _readUintAt(vault, abi.encodeCall(IERC4626.totalSupply, ()), fork);
    }

    /// @notice The shares of `account` at a snapshot.
    function _shareBalanceAt(address account, PhEvm.ForkId memory fork) internal view returns (uint256) {
        return _readBalanceAt(vault, account, fork);
    }

    /// @notice How much of `asset` an account holds at a snapshot.
    function _assetBalanceAt(address account, PhEvm.ForkId memory fork) internal view returns (uint256) {
        return _readBalanceAt(asset, account, fork);
    }
}
