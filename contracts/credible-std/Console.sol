// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

/// @title Messages from an assertion
/// @notice A run's messages are part of its verdict, whether it passes or fails. Production discards them.
library console {
    /// @dev The same address as `ph`.
    address internal constant CONSOLE_ADDRESS = 0x4461812e00718ff8D80929E3bF595AEaaa7b881E;

    /// @notice Logs `message`. Outside a run this does nothing.
    function log(string memory message) internal view {
        // A high-level call would revert wherever the address has no code.
        (bool delivered, ) = CONSOLE_ADDRESS.staticcall(abi.encodeWithSignature("log(string)", message));
        delivered;
    }
}
