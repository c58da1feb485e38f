// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

/// Makes several calls in one transaction.
contract Sequence {
    struct Call {
        address to;
        bytes data;
    }

    function run(Call[] calldata calls) external {
        for (uint256 i; i < calls.length; ++i) {
            (bool ok, ) = calls[i].to.call(calls[i].data);
            require(ok, "a call of the sequence failed");
        }
    }

    /// Takes any flash loan of Aave.
    function executeOperation(
        address[] calldata,
        uint256[] calldata,
        uint256[] calldata,
        address,
        bytes calldata
    ) external pure returns (bool) {
        return true;
    }
}
