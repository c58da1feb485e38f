// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Assertion} from "../Assertion.sol";
import {AssertionSpec} from "../SpecRecorder.sol";

/// @title An assertion that registers its own spec
/// @notice The protections need the Reshiram cheatcodes, so they register that spec for whoever inherits them. A
/// derived constructor may name the same spec again.
abstract contract ProtectionBase is Assertion {
    constructor() {
        Assertion.registerAssertionSpec(_assertionSpec());
        (bytes32 slot, uint256 registered) = (PROTECTION_SPEC_SLOT, uint256(_assertionSpec()) + 1);
        assembly ("memory-safe") {
            sstore(slot, registered)
        }
    }

    /// @notice The spec to register. Override it to choose Experimental.
    function _assertionSpec() internal pure virtual returns (AssertionSpec) {
        return AssertionSpec.Reshiram;
    }
}
