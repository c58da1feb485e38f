// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../../PhEvm.sol";
import {IERC4626} from "../IERC4626.sol";
import {ERC4626Reads} from "../shared/ERC4626Reads.sol";

/// @title The base of the ERC-4626 protections
/// @notice Inherit the protections that you want, and call the `_register...Triggers()` of each in `triggers()`.
abstract contract ERC4626BaseAssertion is ERC4626Reads {
    /// @dev An argument, because neither a constructor nor `triggers()` can ask the vault.
    address internal immutable asset;

    constructor(address _vault, address _asset) ERC4626Reads(_vault) {
        require(_vault != address(0), "ERC4626: vault zero");
        require(_asset != address(0), "ERC4626: asset zero");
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

    /// @notice How much of `asset` an account holds at a snapshot.
    function _assetBalanceAt(address account, PhEvm.ForkId memory fork) internal view returns (uint256) {
        return _readBalanceAt(asset, account, fork);
    }
}
