// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

/// @notice The set of cheatcodes that an assertion may use. `PhEvm` lists the members of each.
enum AssertionSpec {
    // Fork switches and call inputs. Applies when no spec is registered.
    Legacy,
    // Snapshot reads and everything newer, without fork switches, `load` and `getLogs`.
    Reshiram,
    // Everything.
    Experimental
}

/// @title The recorder of an assertion's spec
/// @dev Answers in the constructor only, and has no code even then, so it takes a low-level call.
/// `Assertion.registerAssertionSpec` makes one.
interface SpecRecorder {
    /// @notice Sets the spec. A second call reverts.
    function registerAssertionSpec(AssertionSpec spec) external view;
}
