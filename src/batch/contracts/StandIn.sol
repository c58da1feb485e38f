// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

/// @title Runs a batch in a simulation, where no real contract can
/// @notice Never deploy this: it obeys anyone. A simulation puts it in the place of an absent MultiSendCallOnly, or of
/// the code of a sender that is neither a Safe nor a TimelockController.
contract StandIn {
    /// @dev Where a simulation keeps the code that this contract displaces.
    address private constant DISPLACED = address(uint160(uint256(keccak256("hardhat-credible.displaced"))));

    /// @param entries For each call: an unused byte, the target (20 bytes), the value, the data's length and the data.
    function multiSend(bytes calldata entries) external payable {
        while (entries.length > 0) {
            uint256 end = 85 + uint256(bytes32(entries[53:85]));
            address target = address(bytes20(entries[1:21]));
            (bool success, ) = target.call{value: uint256(bytes32(entries[21:53]))}(entries[85:end]);
            require(success);
            entries = entries[end:];
        }
    }

    /// @notice Calls that come back to the sender meet its own code.
    fallback(bytes calldata data) external payable returns (bytes memory) {
        (bool success, bytes memory result) = DISPLACED.delegatecall(data);
        if (success) return result;
        assembly ("memory-safe") {
            revert(add(result, 32), mload(result))
        }
    }
}
