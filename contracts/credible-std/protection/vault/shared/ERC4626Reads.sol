// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../../PhEvm.sol";
import {ProtectionBase} from "../../ProtectionBase.sol";
import {IERC4626} from "../IERC4626.sol";

/// @title Reads of a vault at a snapshot, for both editions
abstract contract ERC4626Reads is ProtectionBase {
    /// @dev The vault under protection, which must also be the adopter.
    address internal immutable vault;

    constructor(address _vault) {
        vault = _vault;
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
}
