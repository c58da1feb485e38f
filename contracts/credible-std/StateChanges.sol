// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Credible} from "./Credible.sol";

/// @title The history of a storage slot, by type
/// @notice Each function gives the slot's first value and then its value after each change, or nothing if the
/// transaction never changed it. With a `key`, `slot` is that of a mapping; `slotOffset` picks a word of its struct.
contract StateChanges is Credible {
    /// @notice The history as raw words.
    function getStateChangesBytes32(address contractAddress, bytes32 slot) internal view returns (bytes32[] memory) {
        return ph.getStateChanges(contractAddress, slot);
    }

    /// @notice The history as numbers.
    function getStateChangesUint(
        address contractAddress,
        bytes32 slot
    ) internal view returns (uint256[] memory values) {
        bytes32[] memory words = getStateChangesBytes32(contractAddress, slot);
        assembly ("memory-safe") {
            values := words
        }
    }

    /// @notice The history as addresses. Whatever is packed above the low 160 bits is dropped.
    function getStateChangesAddress(
        address contractAddress,
        bytes32 slot
    ) internal view returns (address[] memory values) {
        uint256[] memory words = getStateChangesUint(contractAddress, slot);
        values = new address[](words.length);
        for (uint256 i; i < words.length; ++i) values[i] = address(uint160(words[i]));
    }

    /// @notice The history as flags. Any non-zero word is true, so this misreads a flag that shares its slot.
    function getStateChangesBool(address contractAddress, bytes32 slot) internal view returns (bool[] memory values) {
        uint256[] memory words = getStateChangesUint(contractAddress, slot);
        values = new bool[](words.length);
        for (uint256 i; i < words.length; ++i) values[i] = words[i] != 0;
    }

    /// @notice The history of a mapping entry as raw words.
    function getStateChangesBytes32(
        address contractAddress,
        bytes32 slot,
        uint256 key
    ) internal view returns (bytes32[] memory) {
        return getStateChangesBytes32(contractAddress, slot, key, 0);
    }

    /// @notice The history of one word of a mapping entry as raw words.
    function getStateChangesBytes32(
        address contractAddress,
        bytes32 slot,
        uint256 key,
        uint256 slotOffset
    ) internal view returns (bytes32[] memory) {
        return getStateChangesBytes32(contractAddress, getSlotMapping(slot, key, slotOffset));
    }

    /// @notice The history of a mapping entry as numbers.
    function getStateChangesUint(
        address contractAddress,
        bytes32 slot,
        uint256 key
    ) internal view returns (uint256[] memory) {
        return getStateChangesUint(contractAddress, slot, key, 0);
    }

    /// @notice The history of one word of a mapping entry as numbers.
    function getStateChangesUint(
        address contractAddress,
        bytes32 slot,
        uint256 key,
        uint256 slotOffset
    ) internal view returns (uint256[] memory) {
        return getStateChangesUint(contractAddress, getSlotMapping(slot, key, slotOffset));
    }

    /// @notice The history of a mapping entry as addresses.
    function getStateChangesAddress(
        address contractAddress,
        bytes32 slot,
        uint256 key
    ) internal view returns (address[] memory) {
        return getStateChangesAddress(contractAddress, slot, key, 0);
    }

    /// @notice The history of one word of a mapping entry as addresses.
    function getStateChangesAddress(
        address contractAddress,
        bytes32 slot,
        uint256 key,
        uint256 slotOffset
    ) internal view returns (address[] memory) {
        return getStateChangesAddress(contractAddress, getSlotMapping(slot, key, slotOffset));
    }

    /// @notice The history of a mapping entry as flags.
    function getStateChangesBool(
        address contractAddress,
        bytes32 slot,
        uint256 key
    ) internal view returns (bool[] memory) {
        return getStateChangesBool(contractAddress, slot, key, 0);
    }

    /// @notice The history of one word of a mapping entry as flags.
    function getStateChangesBool(
        address contractAddress,
        bytes32 slot,
        uint256 key,
        uint256 slotOffset
    ) internal view returns (bool[] memory) {
        return getStateChangesBool(contractAddress, getSlotMapping(slot, key, slotOffset));
    }

    function getSlotMapping(bytes32 slot, uint256 key, uint256 offset) private pure returns (bytes32) {
        // Storage addresses wrap.
        unchecked {
            return bytes32(uint256(keccak256(abi.encode(key, slot))) + offset);
        }
    }
}
