// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
// Users import the next two through this file.
import {ProtectionBase} from "../ProtectionBase.sol";
import {IERC4626} from "./IERC4626.sol";
import {ERC4626Reads} from "./shared/ERC4626Reads.sol";

/// @title The base of the ERC-4626 protections
/// @notice Inherit the protections that you want, and call the `_register...Triggers()` of each in `triggers()`.
abstract contract ERC4626BaseAssertion is ERC4626Reads {
    constructor(address _vault) ERC4626Reads(_vault) {}

    /// @notice The vault's asset for the triggers that watch a token, or zero if it is not declared.
    /// @dev Neither a constructor nor `triggers()` can ask the vault, so override this to return a constant or an
    /// immutable. The outflow breaker requires it.
    function _declaredAsset() internal view virtual returns (address) {
        return address(0);
    }

    /// @notice How much of the vault's asset `account` holds at a snapshot.
    function _assetBalanceAt(address account, PhEvm.ForkId memory fork) internal view returns (uint256) {
        return _readBalanceAt(_assetAt(fork), account, fork);
    }
}
