// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {ProtectionBase} from "../ProtectionBase.sol";
import {IERC4626} from "./IERC4626.sol";

/// @title The base of the ERC-4626 protections
/// @notice Inherit the protections that you want, and call the `_register...Triggers()` of each in `triggers()`.
abstract contract ERC4626BaseAssertion is ProtectionBase {
    /// @dev The vault under protection, which must also be the adopter.
    address internal immutable vault;

    constructor(address _vault) {
        vault = _vault;
    }

    /// @notice The vault's asset for the triggers that watch a token, or zero if it is not declared.
    /// @dev Neither a constructor nor `triggers()` can ask the vault, so override this to return a constant or an
    /// immutable. The outflow breaker requires it.
    function _declaredAsset() internal view virtual returns (address) {
        return address(0);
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

    /// @notice How much of the vault's asset `account` holds at a snapshot.
    function _assetBalanceAt(address account, PhEvm.ForkId memory fork) internal view returns (uint256) {
        return _readBalanceAt(_assetAt(fork), account, fork);
    }
}
