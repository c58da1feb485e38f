// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "./PhEvm.sol";

/// @title Access to the cheatcodes
/// @notice Gives `ph` to an assertion, or to any contract that a run reaches.
abstract contract Credible {
    /// @dev The Credible Layer answers calls to this address during a run. On chain it is empty.
    PhEvm internal constant ph = PhEvm(0x4461812e00718ff8D80929E3bF595AEaaa7b881E);
}
