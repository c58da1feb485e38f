// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {ProtectionBase} from "../ProtectionBase.sol";

/// @title The base of the access-control protections
/// @notice Inherit the protections that you want, and call the `_register...Triggers()` of each in `triggers()`.
abstract contract AccessControlBaseAssertion is ProtectionBase {
    /// @dev For your own overrides. The protections do not read it: their triggers and slots are the adopter's.
    address internal immutable target;

    constructor(address _target) {
        target = _target;
    }
}
