// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

/// @notice Has the fault of an Assertions contract that reads a missing word as zero.
contract LaxAssertions {
    error AssertionFailedUint(string assertion, uint256 actual, uint256 expected);

    function assertEqChainId(uint256 expected) external view {
        if (block.chainid != expected) revert AssertionFailedUint("EQ_CHAIN", block.chainid, expected);
    }

    function assertHasCode(address account) external view {
        if (account.code.length == 0) revert AssertionFailedUint("HAS_CODE", 0, 1);
    }

    function assertEqCallUintN(address target, bytes calldata data, uint256 index, uint256 expected) external view {
        (, bytes memory result) = target.staticcall(data);
        uint256 actual = abi.decode(bytes.concat(result, new bytes(128)), (uint256[4]))[index];
        if (actual != expected) revert AssertionFailedUint("EQ_N", actual, expected);
    }
}
