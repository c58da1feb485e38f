// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Assertion} from "../Assertion.sol";
import {AssertionSpec} from "../SpecRecorder.sol";

/// @title An assertion that registers its own spec
/// @notice The protections need the Reshiram cheatcodes, so they register that spec for whoever inherits them.
abstract contract ProtectionBase is Assertion {
    constructor() {
        Assertion.registerAssertionSpec(_assertionSpec());
    }

    /// @notice The spec to register. Override it to choose Experimental.
    function _assertionSpec() internal pure virtual returns (AssertionSpec) {
        return AssertionSpec.Reshiram;
    }

    /// @notice Lets a derived constructor name the same spec again, which the recorder would refuse.
    function registerAssertionSpec(AssertionSpec spec) internal pure override {
        require(
            spec == _assertionSpec(),
            "A protection registers its own spec: override _assertionSpec() to change it"
        );
    }
}
