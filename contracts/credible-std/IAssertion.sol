// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

/// @title What the Credible Layer asks of every assertion
interface IAssertion {
    /// @notice Registers when each function of the assertion runs.
    function triggers() external view;
}
