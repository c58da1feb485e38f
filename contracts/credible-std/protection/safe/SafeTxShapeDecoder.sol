// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {SafeTxShapeHelpers} from "./SafeTxShapeHelpers.sol";

/// @title What a call of a Safe asks it to do
/// @dev Nothing is copied out of the calldata, and every offset in it is checked before it is used.
abstract contract SafeTxShapeDecoder is SafeTxShapeHelpers {
    /// @notice A call or delegatecall. Its data is `length` bytes of `input`, from `start`.
    struct Action {
        address target;
        uint256 value;
        uint8 operation;
        // Zero when the data is under four bytes.
        bytes4 selector;
        bytes input;
        uint256 start;
        uint256 length;
    }

    /// @notice The execution that started the run.
    struct Execution {
        PhEvm.TriggerContext context;
        Action action;
        bool isBatch;
        uint256 maxActions;
        // The entries of a batch, or else the action alone.
        Action[] steps;
    }

    uint8 internal constant OPERATION_DELEGATECALL = 1;

    /// @dev The selector, a word for each argument, and a length for each `bytes`.
    uint256 private constant MIN_OWNER_CALLDATA = 4 + 12 * 32;
    uint256 private constant MIN_MODULE_CALLDATA = 4 + 5 * 32;
    /// @dev The operation, target, value and length that begin an entry of a batch.
    uint256 private constant ENTRY_HEADER = 1 + 20 + 32 + 32;

    /// @notice Decodes the triggering call and, if it is a batch, its entries.
    function _triggeredExecution() internal view returns (Execution memory execution) {
        execution.context = ph.context();
        Action memory action = _decodeAction(execution.context);
        _requireKnownOperation(action.operation);
        execution.action = action;

        uint256 position = batchExecutorPosition[action.target][action.selector];
        if (position == 0) {
            execution.steps = new Action[](1);
            execution.steps[0] = action;
            return execution;
        }

        BatchExecutorPolicy storage policy = batchExecutorPolicies[position - 1];
        if (action.operation == OPERATION_DELEGATECALL) {
            if (!policy.allowDelegateCall) revert SafeTxShapeBatchDelegateCallNotAllowed(action.target);
        } else if (action.value != 0) {
            revert SafeTxShapeNativeValueBlocked(action.target, action.selector, action.value);
        }
        execution.isBatch = true;
        execution.maxActions = policy.maxActions;
        execution.steps = _decodeBatch(action);
    }

    /// @notice The first four arguments, which all three entry points share. Rejects a gas refund.
    function _decodeAction(PhEvm.TriggerContext memory context) internal view returns (Action memory action) {
        bytes memory input = ph.callinputAt(context.callStart);
        bool byOwners = context.selector == EXEC_TRANSACTION_SELECTOR;
        if (
            !byOwners &&
            context.selector != EXEC_TRANSACTION_FROM_MODULE_SELECTOR &&
            context.selector != EXEC_TRANSACTION_FROM_MODULE_RETURN_DATA_SELECTOR
        ) revert SafeTxShapeUnsupportedEntrypoint(context.selector);
        _requireWellFormed(input.length >= (byOwners ? MIN_OWNER_CALLDATA : MIN_MODULE_CALLDATA));

        uint256 offset = _wordAt(input, 4 + 2 * 32);
        _requireWellFormed(offset <= input.length - 4 - 32);
        _locateData(action, input, 4 + offset, input.length);

        uint256 operation = _wordAt(input, 4 + 3 * 32);
        _requireWellFormed(operation <= type(uint8).max);
        // A Safe ignores the high bits of an address too.
        action.target = address(uint160(_wordAt(input, 4)));
        action.value = _wordAt(input, 4 + 32);
        action.operation = uint8(operation);

        uint256 gasPrice = byOwners ? _wordAt(input, 4 + 6 * 32) : 0;
        if (gasPrice != 0) revert SafeTxShapeGasRefundBlocked(gasPrice);
    }

    /// @notice A word of an action's arguments. The caller has checked that the data is that long.
    function _argumentOf(Action memory action, uint256 index) internal pure returns (uint256) {
        return _wordAt(action.input, action.start + 4 + 32 * index);
    }

    /// @dev Only the canonical encoding of one `bytes` is taken, so that no executor can read other entries from it.
    function _decodeBatch(Action memory batch) private pure returns (Action[] memory entries) {
        _requireWellFormed(batch.length >= 4 + 2 * 32 && _argumentOf(batch, 0) == 32);
        uint256 room = batch.length - (4 + 2 * 32);
        uint256 length = _argumentOf(batch, 1);
        _requireWellFormed(length <= room && room % 32 == 0 && room - length < 32);
        uint256 start = batch.start + 4 + 2 * 32;
        uint256 end = start + length;
        if (room != length) {
            uint256 lastWord = _wordAt(batch.input, start + room - 32);
            _requireWellFormed(lastWord << (8 * (length % 32)) == 0);
        }

        // No more entries than this can fit.
        entries = _unfilledActions(length / ENTRY_HEADER);
        uint256 count;
        while (start != end) {
            Action memory entry = _decodeEntry(batch.input, start, end);
            entries[count++] = entry;
            start = entry.start + entry.length;
        }
        assembly ("memory-safe") {
            mstore(entries, count)
        }
    }

    function _decodeEntry(bytes memory input, uint256 start, uint256 end) private pure returns (Action memory entry) {
        _requireWellFormed(end - start >= ENTRY_HEADER);
        uint256 head = _wordAt(input, start);
        entry.operation = uint8(head >> 248);
        entry.target = address(uint160(head >> 88));
        entry.value = _wordAt(input, start + 21);
        _locateData(entry, input, start + 53, end);
        _requireKnownOperation(entry.operation);
    }

    /// @dev The data follows the length word at `lengthAt`, and must end by `end`.
    function _locateData(Action memory action, bytes memory input, uint256 lengthAt, uint256 end) private pure {
        action.input = input;
        action.start = lengthAt + 32;
        action.length = _wordAt(input, lengthAt);
        _requireWellFormed(action.length <= end - action.start);
        // The word that ends with the selector, since the one that begins with it may reach past the input.
        if (action.length >= 4) action.selector = bytes4(uint32(_wordAt(input, lengthAt + 4)));
    }

    /// @dev `new Action[](n)` would also allocate `n` structs, which makes long calldata costly.
    function _unfilledActions(uint256 count) private pure returns (Action[] memory actions) {
        uint256[] memory pointers = new uint256[](count);
        assembly ("memory-safe") {
            actions := pointers
        }
    }

    function _wordAt(bytes memory input, uint256 position) private pure returns (uint256 word) {
        assembly ("memory-safe") {
            word := mload(add(add(input, 32), position))
        }
    }

    function _requireKnownOperation(uint8 operation) private pure {
        if (operation > OPERATION_DELEGATECALL) revert SafeTxShapeUnknownOperation(operation);
    }

    function _requireWellFormed(bool wellFormed) private pure {
        if (!wellFormed) revert SafeTxShapeBatchPayloadMalformed();
    }
}
