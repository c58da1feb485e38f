// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

/// @title Checks to put between the calls of a Safe batch or a governance proposal
/// @notice Each function reverts unless `actual OP expected` holds, and so undoes the batch around it. Each has a twin
/// with a trailing `message`, which takes the place of the default tag in the error. The ABI contains that of
/// BlossomLabs' Assertions v1.0.
///
/// A call to an address without code succeeds. Where this contract is not deployed, every check passes.
/// @dev A "result" is the return data of a STATICCALL of `data` on `target`, which sees this contract as its caller.
/// An `index` counts 32-byte words, not return values. A result that is missing, too short or malformed never passes.
contract Assertions {
    enum Op {
        Eq,
        Ne,
        Gt,
        Lt,
        Ge,
        Le
    }

    error AssertionFailedUint(string assertion, uint256 actual, uint256 expected);
    error AssertionFailedInt(string assertion, int256 actual, int256 expected);
    error AssertionFailedAddress(string assertion, address actual, address expected);
    error AssertionFailedBool(string assertion, bool actual, bool expected);
    error AssertionFailedBytes32(string assertion, bytes32 actual, bytes32 expected);
    error AssertionFailedString(string assertion, string actual, string expected);
    error AssertionFailedBytes(string assertion, bytes32 actualHash, bytes32 expectedHash);
    error AssertionFailedApprox(string assertion, uint256 actual, uint256 expected, uint256 delta, uint256 maxDelta);
    error AssertionFailedApproxInt(string assertion, int256 actual, int256 expected, uint256 delta, uint256 maxDelta);

    /// @notice `target` has no code, or it reverted when it was sent `data`.
    error CallFailed(address target, bytes data);
    /// @notice The result, of `length` bytes, has no word `index`.
    error ReturnDataOutOfBounds(uint256 index, uint256 length);
    /// @notice Word `index` of the result is not the address, bool or offset that the check takes it for.
    error ReturnDataMalformed(uint256 index, bytes32 word);

    // ---- Unsigned results ----

    /// @notice Requires the uint256 result == `expected`.
    function assertEqCallUint(address target, bytes calldata data, uint256 expected) external view {
        _requireUint(_readUint(target, data, 0), Op.Eq, expected, "EQ");
    }

    function assertEqCallUint(
        address target,
        bytes calldata data,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readUint(target, data, 0), Op.Eq, expected, message);
    }

    /// @notice Requires the uint256 result != `expected`.
    function assertNeCallUint(address target, bytes calldata data, uint256 expected) external view {
        _requireUint(_readUint(target, data, 0), Op.Ne, expected, "NE");
    }

    function assertNeCallUint(
        address target,
        bytes calldata data,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readUint(target, data, 0), Op.Ne, expected, message);
    }

    /// @notice Requires the uint256 result > `expected`.
    function assertGtCallUint(address target, bytes calldata data, uint256 expected) external view {
        _requireUint(_readUint(target, data, 0), Op.Gt, expected, "GT");
    }

    function assertGtCallUint(
        address target,
        bytes calldata data,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readUint(target, data, 0), Op.Gt, expected, message);
    }

    /// @notice Requires the uint256 result < `expected`.
    function assertLtCallUint(address target, bytes calldata data, uint256 expected) external view {
        _requireUint(_readUint(target, data, 0), Op.Lt, expected, "LT");
    }

    function assertLtCallUint(
        address target,
        bytes calldata data,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readUint(target, data, 0), Op.Lt, expected, message);
    }

    /// @notice Requires the uint256 result >= `expected`.
    function assertGeCallUint(address target, bytes calldata data, uint256 expected) external view {
        _requireUint(_readUint(target, data, 0), Op.Ge, expected, "GE");
    }

    function assertGeCallUint(
        address target,
        bytes calldata data,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readUint(target, data, 0), Op.Ge, expected, message);
    }

    /// @notice Requires the uint256 result <= `expected`.
    function assertLeCallUint(address target, bytes calldata data, uint256 expected) external view {
        _requireUint(_readUint(target, data, 0), Op.Le, expected, "LE");
    }

    function assertLeCallUint(
        address target,
        bytes calldata data,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readUint(target, data, 0), Op.Le, expected, message);
    }

    /// @notice Requires word `index` of the result, as a uint256, == `expected`.
    function assertEqCallUintN(address target, bytes calldata data, uint256 index, uint256 expected) external view {
        _requireUint(_readUint(target, data, index), Op.Eq, expected, "EQ_N");
    }

    function assertEqCallUintN(
        address target,
        bytes calldata data,
        uint256 index,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readUint(target, data, index), Op.Eq, expected, message);
    }

    /// @notice Requires word `index` of the result, as a uint256, != `expected`.
    function assertNeCallUintN(address target, bytes calldata data, uint256 index, uint256 expected) external view {
        _requireUint(_readUint(target, data, index), Op.Ne, expected, "NE_N");
    }

    function assertNeCallUintN(
        address target,
        bytes calldata data,
        uint256 index,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readUint(target, data, index), Op.Ne, expected, message);
    }

    /// @notice Requires word `index` of the result, as a uint256, > `expected`.
    function assertGtCallUintN(address target, bytes calldata data, uint256 index, uint256 expected) external view {
        _requireUint(_readUint(target, data, index), Op.Gt, expected, "GT_N");
    }

    function assertGtCallUintN(
        address target,
        bytes calldata data,
        uint256 index,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readUint(target, data, index), Op.Gt, expected, message);
    }

    /// @notice Requires word `index` of the result, as a uint256, < `expected`.
    function assertLtCallUintN(address target, bytes calldata data, uint256 index, uint256 expected) external view {
        _requireUint(_readUint(target, data, index), Op.Lt, expected, "LT_N");
    }

    function assertLtCallUintN(
        address target,
        bytes calldata data,
        uint256 index,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readUint(target, data, index), Op.Lt, expected, message);
    }

    /// @notice Requires word `index` of the result, as a uint256, >= `expected`.
    function assertGeCallUintN(address target, bytes calldata data, uint256 index, uint256 expected) external view {
        _requireUint(_readUint(target, data, index), Op.Ge, expected, "GE_N");
    }

    function assertGeCallUintN(
        address target,
        bytes calldata data,
        uint256 index,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readUint(target, data, index), Op.Ge, expected, message);
    }

    /// @notice Requires word `index` of the result, as a uint256, <= `expected`.
    function assertLeCallUintN(address target, bytes calldata data, uint256 index, uint256 expected) external view {
        _requireUint(_readUint(target, data, index), Op.Le, expected, "LE_N");
    }

    function assertLeCallUintN(
        address target,
        bytes calldata data,
        uint256 index,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readUint(target, data, index), Op.Le, expected, message);
    }

    /// @notice Requires the result to be at most `maxDelta` away from `expected`.
    function assertApproxEqCallUint(
        address target,
        bytes calldata data,
        uint256 expected,
        uint256 maxDelta
    ) external view {
        _requireNear(_readUint(target, data, 0), expected, maxDelta, "APPROX_EQ");
    }

    function assertApproxEqCallUint(
        address target,
        bytes calldata data,
        uint256 expected,
        uint256 maxDelta,
        string calldata message
    ) external view {
        _requireNear(_readUint(target, data, 0), expected, maxDelta, message);
    }

    /// @notice Requires word `index` of the result to be at most `maxDelta` away from `expected`.
    function assertApproxEqCallUintN(
        address target,
        bytes calldata data,
        uint256 index,
        uint256 expected,
        uint256 maxDelta
    ) external view {
        _requireNear(_readUint(target, data, index), expected, maxDelta, "APPROX_EQ_N");
    }

    function assertApproxEqCallUintN(
        address target,
        bytes calldata data,
        uint256 index,
        uint256 expected,
        uint256 maxDelta,
        string calldata message
    ) external view {
        _requireNear(_readUint(target, data, index), expected, maxDelta, message);
    }

    // ---- Signed results ----

    /// @notice Requires the int256 result == `expected`.
    function assertEqCallInt(address target, bytes calldata data, int256 expected) external view {
        _requireInt(_readInt(target, data, 0), Op.Eq, expected, "EQ");
    }

    function assertEqCallInt(
        address target,
        bytes calldata data,
        int256 expected,
        string calldata message
    ) external view {
        _requireInt(_readInt(target, data, 0), Op.Eq, expected, message);
    }

    /// @notice Requires the int256 result != `expected`.
    function assertNeCallInt(address target, bytes calldata data, int256 expected) external view {
        _requireInt(_readInt(target, data, 0), Op.Ne, expected, "NE");
    }

    function assertNeCallInt(
        address target,
        bytes calldata data,
        int256 expected,
        string calldata message
    ) external view {
        _requireInt(_readInt(target, data, 0), Op.Ne, expected, message);
    }

    /// @notice Requires the int256 result > `expected`.
    function assertGtCallInt(address target, bytes calldata data, int256 expected) external view {
        _requireInt(_readInt(target, data, 0), Op.Gt, expected, "GT");
    }

    function assertGtCallInt(
        address target,
        bytes calldata data,
        int256 expected,
        string calldata message
    ) external view {
        _requireInt(_readInt(target, data, 0), Op.Gt, expected, message);
    }

    /// @notice Requires the int256 result < `expected`.
    function assertLtCallInt(address target, bytes calldata data, int256 expected) external view {
        _requireInt(_readInt(target, data, 0), Op.Lt, expected, "LT");
    }

    function assertLtCallInt(
        address target,
        bytes calldata data,
        int256 expected,
        string calldata message
    ) external view {
        _requireInt(_readInt(target, data, 0), Op.Lt, expected, message);
    }

    /// @notice Requires the int256 result >= `expected`.
    function assertGeCallInt(address target, bytes calldata data, int256 expected) external view {
        _requireInt(_readInt(target, data, 0), Op.Ge, expected, "GE");
    }

    function assertGeCallInt(
        address target,
        bytes calldata data,
        int256 expected,
        string calldata message
    ) external view {
        _requireInt(_readInt(target, data, 0), Op.Ge, expected, message);
    }

    /// @notice Requires the int256 result <= `expected`.
    function assertLeCallInt(address target, bytes calldata data, int256 expected) external view {
        _requireInt(_readInt(target, data, 0), Op.Le, expected, "LE");
    }

    function assertLeCallInt(
        address target,
        bytes calldata data,
        int256 expected,
        string calldata message
    ) external view {
        _requireInt(_readInt(target, data, 0), Op.Le, expected, message);
    }

    /// @notice Requires word `index` of the result, as an int256, == `expected`.
    function assertEqCallIntN(address target, bytes calldata data, uint256 index, int256 expected) external view {
        _requireInt(_readInt(target, data, index), Op.Eq, expected, "EQ_N");
    }

    function assertEqCallIntN(
        address target,
        bytes calldata data,
        uint256 index,
        int256 expected,
        string calldata message
    ) external view {
        _requireInt(_readInt(target, data, index), Op.Eq, expected, message);
    }

    /// @notice Requires word `index` of the result, as an int256, != `expected`.
    function assertNeCallIntN(address target, bytes calldata data, uint256 index, int256 expected) external view {
        _requireInt(_readInt(target, data, index), Op.Ne, expected, "NE_N");
    }

    function assertNeCallIntN(
        address target,
        bytes calldata data,
        uint256 index,
        int256 expected,
        string calldata message
    ) external view {
        _requireInt(_readInt(target, data, index), Op.Ne, expected, message);
    }

    /// @notice Requires word `index` of the result, as an int256, > `expected`.
    function assertGtCallIntN(address target, bytes calldata data, uint256 index, int256 expected) external view {
        _requireInt(_readInt(target, data, index), Op.Gt, expected, "GT_N");
    }

    function assertGtCallIntN(
        address target,
        bytes calldata data,
        uint256 index,
        int256 expected,
        string calldata message
    ) external view {
        _requireInt(_readInt(target, data, index), Op.Gt, expected, message);
    }

    /// @notice Requires word `index` of the result, as an int256, < `expected`.
    function assertLtCallIntN(address target, bytes calldata data, uint256 index, int256 expected) external view {
        _requireInt(_readInt(target, data, index), Op.Lt, expected, "LT_N");
    }

    function assertLtCallIntN(
        address target,
        bytes calldata data,
        uint256 index,
        int256 expected,
        string calldata message
    ) external view {
        _requireInt(_readInt(target, data, index), Op.Lt, expected, message);
    }

    /// @notice Requires word `index` of the result, as an int256, >= `expected`.
    function assertGeCallIntN(address target, bytes calldata data, uint256 index, int256 expected) external view {
        _requireInt(_readInt(target, data, index), Op.Ge, expected, "GE_N");
    }

    function assertGeCallIntN(
        address target,
        bytes calldata data,
        uint256 index,
        int256 expected,
        string calldata message
    ) external view {
        _requireInt(_readInt(target, data, index), Op.Ge, expected, message);
    }

    /// @notice Requires word `index` of the result, as an int256, <= `expected`.
    function assertLeCallIntN(address target, bytes calldata data, uint256 index, int256 expected) external view {
        _requireInt(_readInt(target, data, index), Op.Le, expected, "LE_N");
    }

    function assertLeCallIntN(
        address target,
        bytes calldata data,
        uint256 index,
        int256 expected,
        string calldata message
    ) external view {
        _requireInt(_readInt(target, data, index), Op.Le, expected, message);
    }

    /// @notice Requires the result to be at most `maxDelta` away from `expected`.
    function assertApproxEqCallInt(
        address target,
        bytes calldata data,
        int256 expected,
        uint256 maxDelta
    ) external view {
        _requireNearInt(_readInt(target, data, 0), expected, maxDelta, "APPROX_EQ");
    }

    function assertApproxEqCallInt(
        address target,
        bytes calldata data,
        int256 expected,
        uint256 maxDelta,
        string calldata message
    ) external view {
        _requireNearInt(_readInt(target, data, 0), expected, maxDelta, message);
    }

    /// @notice Requires word `index` of the result to be at most `maxDelta` away from `expected`.
    function assertApproxEqCallIntN(
        address target,
        bytes calldata data,
        uint256 index,
        int256 expected,
        uint256 maxDelta
    ) external view {
        _requireNearInt(_readInt(target, data, index), expected, maxDelta, "APPROX_EQ_N");
    }

    function assertApproxEqCallIntN(
        address target,
        bytes calldata data,
        uint256 index,
        int256 expected,
        uint256 maxDelta,
        string calldata message
    ) external view {
        _requireNearInt(_readInt(target, data, index), expected, maxDelta, message);
    }

    // ---- Addresses and words ----

    /// @notice Requires the address result == `expected`.
    function assertEqCallAddress(address target, bytes calldata data, address expected) external view {
        _requireAddress(_readAddress(target, data, 0), Op.Eq, expected, "EQ");
    }

    function assertEqCallAddress(
        address target,
        bytes calldata data,
        address expected,
        string calldata message
    ) external view {
        _requireAddress(_readAddress(target, data, 0), Op.Eq, expected, message);
    }

    /// @notice Requires the address result != `expected`.
    function assertNeCallAddress(address target, bytes calldata data, address expected) external view {
        _requireAddress(_readAddress(target, data, 0), Op.Ne, expected, "NE");
    }

    function assertNeCallAddress(
        address target,
        bytes calldata data,
        address expected,
        string calldata message
    ) external view {
        _requireAddress(_readAddress(target, data, 0), Op.Ne, expected, message);
    }

    /// @notice Requires word `index` of the result, as an address, == `expected`.
    function assertEqCallAddressN(address target, bytes calldata data, uint256 index, address expected) external view {
        _requireAddress(_readAddress(target, data, index), Op.Eq, expected, "EQ_N");
    }

    function assertEqCallAddressN(
        address target,
        bytes calldata data,
        uint256 index,
        address expected,
        string calldata message
    ) external view {
        _requireAddress(_readAddress(target, data, index), Op.Eq, expected, message);
    }

    /// @notice Requires word `index` of the result, as an address, != `expected`.
    function assertNeCallAddressN(address target, bytes calldata data, uint256 index, address expected) external view {
        _requireAddress(_readAddress(target, data, index), Op.Ne, expected, "NE_N");
    }

    function assertNeCallAddressN(
        address target,
        bytes calldata data,
        uint256 index,
        address expected,
        string calldata message
    ) external view {
        _requireAddress(_readAddress(target, data, index), Op.Ne, expected, message);
    }

    /// @notice Requires the bytes32 result == `expected`.
    function assertEqCallBytes32(address target, bytes calldata data, bytes32 expected) external view {
        _requireBytes32(_readBytes32(target, data, 0), Op.Eq, expected, "EQ");
    }

    function assertEqCallBytes32(
        address target,
        bytes calldata data,
        bytes32 expected,
        string calldata message
    ) external view {
        _requireBytes32(_readBytes32(target, data, 0), Op.Eq, expected, message);
    }

    /// @notice Requires the bytes32 result != `expected`.
    function assertNeCallBytes32(address target, bytes calldata data, bytes32 expected) external view {
        _requireBytes32(_readBytes32(target, data, 0), Op.Ne, expected, "NE");
    }

    function assertNeCallBytes32(
        address target,
        bytes calldata data,
        bytes32 expected,
        string calldata message
    ) external view {
        _requireBytes32(_readBytes32(target, data, 0), Op.Ne, expected, message);
    }

    /// @notice Requires word `index` of the result, as a bytes32, == `expected`.
    function assertEqCallBytes32N(address target, bytes calldata data, uint256 index, bytes32 expected) external view {
        _requireBytes32(_readBytes32(target, data, index), Op.Eq, expected, "EQ_N");
    }

    function assertEqCallBytes32N(
        address target,
        bytes calldata data,
        uint256 index,
        bytes32 expected,
        string calldata message
    ) external view {
        _requireBytes32(_readBytes32(target, data, index), Op.Eq, expected, message);
    }

    /// @notice Requires word `index` of the result, as a bytes32, != `expected`.
    function assertNeCallBytes32N(address target, bytes calldata data, uint256 index, bytes32 expected) external view {
        _requireBytes32(_readBytes32(target, data, index), Op.Ne, expected, "NE_N");
    }

    function assertNeCallBytes32N(
        address target,
        bytes calldata data,
        uint256 index,
        bytes32 expected,
        string calldata message
    ) external view {
        _requireBytes32(_readBytes32(target, data, index), Op.Ne, expected, message);
    }

    // ---- Booleans ----

    /// @notice Requires the bool result == `expected`.
    function assertEqCallBool(address target, bytes calldata data, bool expected) external view {
        _requireBool(_readBool(target, data, 0), expected, "EQ");
    }

    function assertEqCallBool(
        address target,
        bytes calldata data,
        bool expected,
        string calldata message
    ) external view {
        _requireBool(_readBool(target, data, 0), expected, message);
    }

    /// @notice Requires word `index` of the result, as a bool, == `expected`.
    function assertEqCallBoolN(address target, bytes calldata data, uint256 index, bool expected) external view {
        _requireBool(_readBool(target, data, index), expected, "EQ_N");
    }

    function assertEqCallBoolN(
        address target,
        bytes calldata data,
        uint256 index,
        bool expected,
        string calldata message
    ) external view {
        _requireBool(_readBool(target, data, index), expected, message);
    }

    /// @notice Requires the result to be true.
    function assertTrue(address target, bytes calldata data) external view {
        _requireBool(_readBool(target, data, 0), true, "TRUE");
    }

    function assertTrue(address target, bytes calldata data, string calldata message) external view {
        _requireBool(_readBool(target, data, 0), true, message);
    }

    /// @notice Requires the result to be false.
    function assertFalse(address target, bytes calldata data) external view {
        _requireBool(_readBool(target, data, 0), false, "FALSE");
    }

    function assertFalse(address target, bytes calldata data, string calldata message) external view {
        _requireBool(_readBool(target, data, 0), false, message);
    }

    // ---- Strings, raw results and arrays ----

    /// @notice Requires the string whose offset is word `index` of the result == `expected`.
    function assertEqCallStringN(
        address target,
        bytes calldata data,
        uint256 index,
        string calldata expected
    ) external view {
        _requireString(_readString(target, data, index), Op.Eq, expected, "EQ_N");
    }

    function assertEqCallStringN(
        address target,
        bytes calldata data,
        uint256 index,
        string calldata expected,
        string calldata message
    ) external view {
        _requireString(_readString(target, data, index), Op.Eq, expected, message);
    }

    /// @notice Requires the string whose offset is word `index` of the result != `expected`.
    function assertNeCallStringN(
        address target,
        bytes calldata data,
        uint256 index,
        string calldata expected
    ) external view {
        _requireString(_readString(target, data, index), Op.Ne, expected, "NE_N");
    }

    function assertNeCallStringN(
        address target,
        bytes calldata data,
        uint256 index,
        string calldata expected,
        string calldata message
    ) external view {
        _requireString(_readString(target, data, index), Op.Ne, expected, message);
    }

    /// @notice Requires the whole return data, with its offset and length words, == `expected`.
    function assertEqCallBytes(address target, bytes calldata data, bytes calldata expected) external view {
        _requireBytes(_read(target, data), Op.Eq, expected, "EQ_BYTES");
    }

    function assertEqCallBytes(
        address target,
        bytes calldata data,
        bytes calldata expected,
        string calldata message
    ) external view {
        _requireBytes(_read(target, data), Op.Eq, expected, message);
    }

    /// @notice Requires the whole return data, with its offset and length words, != `expected`.
    function assertNeCallBytes(address target, bytes calldata data, bytes calldata expected) external view {
        _requireBytes(_read(target, data), Op.Ne, expected, "NE_BYTES");
    }

    function assertNeCallBytes(
        address target,
        bytes calldata data,
        bytes calldata expected,
        string calldata message
    ) external view {
        _requireBytes(_read(target, data), Op.Ne, expected, message);
    }

    /// @notice Requires the length of the first result, a dynamic array, == `expected`.
    function assertEqCallArrayLength(address target, bytes calldata data, uint256 expected) external view {
        _requireUint(_readLength(target, data), Op.Eq, expected, "EQ_LEN");
    }

    function assertEqCallArrayLength(
        address target,
        bytes calldata data,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readLength(target, data), Op.Eq, expected, message);
    }

    /// @notice Requires the length of the first result, a dynamic array, != `expected`.
    function assertNeCallArrayLength(address target, bytes calldata data, uint256 expected) external view {
        _requireUint(_readLength(target, data), Op.Ne, expected, "NE_LEN");
    }

    function assertNeCallArrayLength(
        address target,
        bytes calldata data,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readLength(target, data), Op.Ne, expected, message);
    }

    /// @notice Requires the length of the first result, a dynamic array, > `expected`.
    function assertGtCallArrayLength(address target, bytes calldata data, uint256 expected) external view {
        _requireUint(_readLength(target, data), Op.Gt, expected, "GT_LEN");
    }

    function assertGtCallArrayLength(
        address target,
        bytes calldata data,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readLength(target, data), Op.Gt, expected, message);
    }

    /// @notice Requires the length of the first result, a dynamic array, < `expected`.
    function assertLtCallArrayLength(address target, bytes calldata data, uint256 expected) external view {
        _requireUint(_readLength(target, data), Op.Lt, expected, "LT_LEN");
    }

    function assertLtCallArrayLength(
        address target,
        bytes calldata data,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readLength(target, data), Op.Lt, expected, message);
    }

    /// @notice Requires the length of the first result, a dynamic array, >= `expected`.
    function assertGeCallArrayLength(address target, bytes calldata data, uint256 expected) external view {
        _requireUint(_readLength(target, data), Op.Ge, expected, "GE_LEN");
    }

    function assertGeCallArrayLength(
        address target,
        bytes calldata data,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readLength(target, data), Op.Ge, expected, message);
    }

    /// @notice Requires the length of the first result, a dynamic array, <= `expected`.
    function assertLeCallArrayLength(address target, bytes calldata data, uint256 expected) external view {
        _requireUint(_readLength(target, data), Op.Le, expected, "LE_LEN");
    }

    function assertLeCallArrayLength(
        address target,
        bytes calldata data,
        uint256 expected,
        string calldata message
    ) external view {
        _requireUint(_readLength(target, data), Op.Le, expected, message);
    }

    // ---- Native balances. Anyone can raise one, so prefer a lower bound to equality ----

    /// @notice Requires the balance of `account`, in wei, == `expected`.
    function assertEqBalance(address account, uint256 expected) external view {
        _requireUint(account.balance, Op.Eq, expected, "EQ_BAL");
    }

    function assertEqBalance(address account, uint256 expected, string calldata message) external view {
        _requireUint(account.balance, Op.Eq, expected, message);
    }

    /// @notice Requires the balance of `account`, in wei, != `expected`.
    function assertNeBalance(address account, uint256 expected) external view {
        _requireUint(account.balance, Op.Ne, expected, "NE_BAL");
    }

    function assertNeBalance(address account, uint256 expected, string calldata message) external view {
        _requireUint(account.balance, Op.Ne, expected, message);
    }

    /// @notice Requires the balance of `account`, in wei, > `expected`.
    function assertGtBalance(address account, uint256 expected) external view {
        _requireUint(account.balance, Op.Gt, expected, "GT_BAL");
    }

    function assertGtBalance(address account, uint256 expected, string calldata message) external view {
        _requireUint(account.balance, Op.Gt, expected, message);
    }

    /// @notice Requires the balance of `account`, in wei, < `expected`.
    function assertLtBalance(address account, uint256 expected) external view {
        _requireUint(account.balance, Op.Lt, expected, "LT_BAL");
    }

    function assertLtBalance(address account, uint256 expected, string calldata message) external view {
        _requireUint(account.balance, Op.Lt, expected, message);
    }

    /// @notice Requires the balance of `account`, in wei, >= `expected`.
    function assertGeBalance(address account, uint256 expected) external view {
        _requireUint(account.balance, Op.Ge, expected, "GE_BAL");
    }

    function assertGeBalance(address account, uint256 expected, string calldata message) external view {
        _requireUint(account.balance, Op.Ge, expected, message);
    }

    /// @notice Requires the balance of `account`, in wei, <= `expected`.
    function assertLeBalance(address account, uint256 expected) external view {
        _requireUint(account.balance, Op.Le, expected, "LE_BAL");
    }

    function assertLeBalance(address account, uint256 expected, string calldata message) external view {
        _requireUint(account.balance, Op.Le, expected, message);
    }

    /// @notice Requires the balance of `account` to be at most `maxDelta` wei away from `expected`.
    function assertApproxEqBalance(address account, uint256 expected, uint256 maxDelta) external view {
        _requireNear(account.balance, expected, maxDelta, "APPROX_EQ_BAL");
    }

    function assertApproxEqBalance(
        address account,
        uint256 expected,
        uint256 maxDelta,
        string calldata message
    ) external view {
        _requireNear(account.balance, expected, maxDelta, message);
    }

    // ---- The block and the chain ----

    /// @notice Requires `block.number` == `expected`.
    function assertEqBlockNumber(uint256 expected) external view {
        _requireUint(block.number, Op.Eq, expected, "EQ_BLOCK");
    }

    function assertEqBlockNumber(uint256 expected, string calldata message) external view {
        _requireUint(block.number, Op.Eq, expected, message);
    }

    /// @notice Requires `block.number` != `expected`.
    function assertNeBlockNumber(uint256 expected) external view {
        _requireUint(block.number, Op.Ne, expected, "NE_BLOCK");
    }

    function assertNeBlockNumber(uint256 expected, string calldata message) external view {
        _requireUint(block.number, Op.Ne, expected, message);
    }

    /// @notice Requires `block.number` > `expected`.
    function assertGtBlockNumber(uint256 expected) external view {
        _requireUint(block.number, Op.Gt, expected, "GT_BLOCK");
    }

    function assertGtBlockNumber(uint256 expected, string calldata message) external view {
        _requireUint(block.number, Op.Gt, expected, message);
    }

    /// @notice Requires `block.number` < `expected`.
    function assertLtBlockNumber(uint256 expected) external view {
        _requireUint(block.number, Op.Lt, expected, "LT_BLOCK");
    }

    function assertLtBlockNumber(uint256 expected, string calldata message) external view {
        _requireUint(block.number, Op.Lt, expected, message);
    }

    /// @notice Requires `block.number` >= `expected`.
    function assertGeBlockNumber(uint256 expected) external view {
        _requireUint(block.number, Op.Ge, expected, "GE_BLOCK");
    }

    function assertGeBlockNumber(uint256 expected, string calldata message) external view {
        _requireUint(block.number, Op.Ge, expected, message);
    }

    /// @notice Requires `block.number` <= `expected`.
    function assertLeBlockNumber(uint256 expected) external view {
        _requireUint(block.number, Op.Le, expected, "LE_BLOCK");
    }

    function assertLeBlockNumber(uint256 expected, string calldata message) external view {
        _requireUint(block.number, Op.Le, expected, message);
    }

    /// @notice Requires `block.timestamp` == `expected`.
    function assertEqBlockTimestamp(uint256 expected) external view {
        _requireUint(block.timestamp, Op.Eq, expected, "EQ_TIME");
    }

    function assertEqBlockTimestamp(uint256 expected, string calldata message) external view {
        _requireUint(block.timestamp, Op.Eq, expected, message);
    }

    /// @notice Requires `block.timestamp` != `expected`.
    function assertNeBlockTimestamp(uint256 expected) external view {
        _requireUint(block.timestamp, Op.Ne, expected, "NE_TIME");
    }

    function assertNeBlockTimestamp(uint256 expected, string calldata message) external view {
        _requireUint(block.timestamp, Op.Ne, expected, message);
    }

    /// @notice Requires `block.timestamp` > `expected`.
    function assertGtBlockTimestamp(uint256 expected) external view {
        _requireUint(block.timestamp, Op.Gt, expected, "GT_TIME");
    }

    function assertGtBlockTimestamp(uint256 expected, string calldata message) external view {
        _requireUint(block.timestamp, Op.Gt, expected, message);
    }

    /// @notice Requires `block.timestamp` < `expected`.
    function assertLtBlockTimestamp(uint256 expected) external view {
        _requireUint(block.timestamp, Op.Lt, expected, "LT_TIME");
    }

    function assertLtBlockTimestamp(uint256 expected, string calldata message) external view {
        _requireUint(block.timestamp, Op.Lt, expected, message);
    }

    /// @notice Requires `block.timestamp` >= `expected`.
    function assertGeBlockTimestamp(uint256 expected) external view {
        _requireUint(block.timestamp, Op.Ge, expected, "GE_TIME");
    }

    function assertGeBlockTimestamp(uint256 expected, string calldata message) external view {
        _requireUint(block.timestamp, Op.Ge, expected, message);
    }

    /// @notice Requires `block.timestamp` <= `expected`.
    function assertLeBlockTimestamp(uint256 expected) external view {
        _requireUint(block.timestamp, Op.Le, expected, "LE_TIME");
    }

    function assertLeBlockTimestamp(uint256 expected, string calldata message) external view {
        _requireUint(block.timestamp, Op.Le, expected, message);
    }

    /// @notice Requires `block.chainid` == `expected`.
    function assertEqChainId(uint256 expected) external view {
        _requireUint(block.chainid, Op.Eq, expected, "EQ_CHAIN");
    }

    function assertEqChainId(uint256 expected, string calldata message) external view {
        _requireUint(block.chainid, Op.Eq, expected, message);
    }

    // ---- Code ----

    /// @notice Requires `account` to have code. An EIP-7702 delegation counts as code.
    function assertHasCode(address account) external view {
        _requireUint(account.code.length, Op.Ge, 1, "HAS_CODE");
    }

    function assertHasCode(address account, string calldata message) external view {
        _requireUint(account.code.length, Op.Ge, 1, message);
    }

    /// @notice Requires `account` to have no code.
    function assertNoCode(address account) external view {
        _requireUint(account.code.length, Op.Eq, 0, "NO_CODE");
    }

    function assertNoCode(address account, string calldata message) external view {
        _requireUint(account.code.length, Op.Eq, 0, message);
    }

    /// @notice Requires the EXTCODEHASH of `account` == `expected`. An upgrade leaves a proxy's hash as it was.
    function assertEqCodeHash(address account, bytes32 expected) external view {
        _requireBytes32(account.codehash, Op.Eq, expected, "EQ_CODEHASH");
    }

    function assertEqCodeHash(address account, bytes32 expected, string calldata message) external view {
        _requireBytes32(account.codehash, Op.Eq, expected, message);
    }

    // ---- Reading results ----

    function _read(address target, bytes calldata data) private view returns (bytes memory) {
        (bool success, bytes memory result) = target.staticcall(data);
        if (!success || target.code.length == 0) revert CallFailed(target, data);
        if (result.length == 0) revert ReturnDataOutOfBounds(0, 0);
        return result;
    }

    function _readUint(address target, bytes calldata data, uint256 index) private view returns (uint256) {
        return _word(_read(target, data), index);
    }

    function _readInt(address target, bytes calldata data, uint256 index) private view returns (int256) {
        return int256(_readUint(target, data, index));
    }

    function _readBytes32(address target, bytes calldata data, uint256 index) private view returns (bytes32) {
        return bytes32(_readUint(target, data, index));
    }

    function _readAddress(address target, bytes calldata data, uint256 index) private view returns (address) {
        uint256 word = _readUint(target, data, index);
        if (word > type(uint160).max) revert ReturnDataMalformed(index, bytes32(word));
        return address(uint160(word));
    }

    function _readBool(address target, bytes calldata data, uint256 index) private view returns (bool) {
        uint256 word = _readUint(target, data, index);
        if (word > 1) revert ReturnDataMalformed(index, bytes32(word));
        return word == 1;
    }

    function _readLength(address target, bytes calldata data) private view returns (uint256) {
        bytes memory result = _read(target, data);
        return _word(result, _offset(result, 0) / 32);
    }

    function _readString(address target, bytes calldata data, uint256 index) private view returns (string memory text) {
        bytes memory result = _read(target, data);
        uint256 offset = _offset(result, index);
        // A length followed by content is already the layout of a string in memory.
        assembly ("memory-safe") {
            text := add(add(result, 32), offset)
        }
    }

    /// @dev Word `index`, once it is known to point forwards at a length whose content can fit in the result.
    function _offset(bytes memory result, uint256 index) private pure returns (uint256 offset) {
        offset = _word(result, index);
        if (offset % 32 != 0 || offset / 32 <= index || _word(result, offset / 32) > result.length - offset - 32) {
            revert ReturnDataMalformed(index, bytes32(offset));
        }
    }

    function _word(bytes memory result, uint256 index) private pure returns (uint256 word) {
        if (index >= result.length / 32) revert ReturnDataOutOfBounds(index, result.length);
        assembly ("memory-safe") {
            word := mload(add(add(result, 32), mul(index, 32)))
        }
    }

    // ---- Comparing ----

    function _holds(Op op, bool equal, bool less) private pure returns (bool) {
        if (op == Op.Eq) return equal;
        if (op == Op.Ne) return !equal;
        if (op == Op.Gt) return !equal && !less;
        if (op == Op.Lt) return less;
        if (op == Op.Ge) return !less;
        return equal || less;
    }

    function _requireUint(uint256 actual, Op op, uint256 expected, string memory message) private pure {
        if (!_holds(op, actual == expected, actual < expected)) revert AssertionFailedUint(message, actual, expected);
    }

    function _requireInt(int256 actual, Op op, int256 expected, string memory message) private pure {
        if (!_holds(op, actual == expected, actual < expected)) revert AssertionFailedInt(message, actual, expected);
    }

    function _requireNear(uint256 actual, uint256 expected, uint256 maxDelta, string memory message) private pure {
        uint256 delta = actual < expected ? expected - actual : actual - expected;
        if (delta > maxDelta) revert AssertionFailedApprox(message, actual, expected, delta, maxDelta);
    }

    function _requireNearInt(int256 actual, int256 expected, uint256 maxDelta, string memory message) private pure {
        uint256 delta;
        // The distance between two int256 can exceed an int256, but always fits a uint256.
        unchecked {
            delta = uint256(actual < expected ? expected - actual : actual - expected);
        }
        if (delta > maxDelta) revert AssertionFailedApproxInt(message, actual, expected, delta, maxDelta);
    }

    function _requireAddress(address actual, Op op, address expected, string memory message) private pure {
        if ((actual == expected) != (op == Op.Eq)) revert AssertionFailedAddress(message, actual, expected);
    }

    function _requireBytes32(bytes32 actual, Op op, bytes32 expected, string memory message) private pure {
        if ((actual == expected) != (op == Op.Eq)) revert AssertionFailedBytes32(message, actual, expected);
    }

    function _requireBool(bool actual, bool expected, string memory message) private pure {
        if (actual != expected) revert AssertionFailedBool(message, actual, expected);
    }

    function _requireString(string memory actual, Op op, string calldata expected, string memory message) private pure {
        bool equal = keccak256(bytes(actual)) == keccak256(bytes(expected));
        if (equal != (op == Op.Eq)) revert AssertionFailedString(message, actual, expected);
    }

    function _requireBytes(bytes memory actual, Op op, bytes calldata expected, string memory message) private pure {
        bytes32 actualHash = keccak256(actual);
        bytes32 expectedHash = keccak256(expected);
        if ((actualHash == expectedHash) != (op == Op.Eq))
            revert AssertionFailedBytes(message, actualHash, expectedHash);
    }
}
