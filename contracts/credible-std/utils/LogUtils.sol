// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../PhEvm.sol";

/// @title Matching and decoding of logs
library LogUtils {
    /// @notice The event signature, or zero for a log without topics.
    function sig(PhEvm.Log memory log) internal pure returns (bytes32) {
        return log.topics.length == 0 ? bytes32(0) : log.topics[0];
    }

    /// @notice Whether the log's first topic is `eventSig`. A log without topics has the signature zero.
    function isSig(PhEvm.Log memory log, bytes32 eventSig) internal pure returns (bool) {
        return sig(log) == eventSig;
    }

    /// @notice Whether `emitter` emitted the log.
    function isFrom(PhEvm.Log memory log, address emitter) internal pure returns (bool) {
        return log.emitter == emitter;
    }

    /// @notice Whether the log is that event from that contract. Zero is no wildcard here.
    function isEvent(PhEvm.Log memory log, address emitter, bytes32 eventSig) internal pure returns (bool) {
        return isFrom(log, emitter) && isSig(log, eventSig);
    }

    /// @notice An indexed parameter of the event, counted from 0. Panics if there is none at that position.
    function indexedTopic(PhEvm.Log memory log, uint256 indexedIdx) internal pure returns (bytes32) {
        return log.topics[indexedIdx + 1];
    }

    /// @notice `indexedTopic` as a number.
    function indexedUint(PhEvm.Log memory log, uint256 indexedIdx) internal pure returns (uint256) {
        return uint256(indexedTopic(log, indexedIdx));
    }

    /// @notice `indexedTopic` as an address.
    function indexedAddress(PhEvm.Log memory log, uint256 indexedIdx) internal pure returns (address) {
        return address(uint160(indexedUint(log, indexedIdx)));
    }

    /// @notice `indexedTopic` as a flag.
    function indexedBool(PhEvm.Log memory log, uint256 indexedIdx) internal pure returns (bool) {
        return indexedUint(log, indexedIdx) != 0;
    }

    /// @notice The topic that an indexed address becomes.
    function topic(address value) internal pure returns (bytes32) {
        return topic(uint256(uint160(value)));
    }

    /// @notice The topic that an indexed number becomes.
    function topic(uint256 value) internal pure returns (bytes32) {
        return bytes32(value);
    }

    /// @notice The earliest log of that event from that contract. `log` is empty unless `found`.
    function first(
        PhEvm.Log[] memory logs,
        address emitter,
        bytes32 eventSig
    ) internal pure returns (bool found, PhEvm.Log memory log) {
        for (uint256 i; i < logs.length; ++i) {
            if (isEvent(logs[i], emitter, eventSig)) return (true, logs[i]);
        }
    }

    /// @notice How many of the logs are that event from that contract.
    function count(PhEvm.Log[] memory logs, address emitter, bytes32 eventSig) internal pure returns (uint256 n) {
        for (uint256 i; i < logs.length; ++i) {
            if (isEvent(logs[i], emitter, eventSig)) ++n;
        }
    }
}
