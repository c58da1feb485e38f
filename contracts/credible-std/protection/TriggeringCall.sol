// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../PhEvm.sol";

/// @title The record of the call that started a per-call run
library TriggeringCall {
    /// @dev Where an encoded `PhEvm.CallInputs` has these two fields.
    uint256 private constant CALLER_OFFSET = 4 * 32;
    uint256 private constant ID_OFFSET = 6 * 32;

    /// @notice The `msg.sender` of that call, however many others of the same function the transaction made.
    /// @dev It reads the encoded list in place. A decoder would copy every call's data again, and would take the Aave
    /// assertion past the limit on code size in a build without the optimizer.
    function findCaller(
        PhEvm ph,
        address adopter,
        PhEvm.TriggerContext memory context
    ) internal view returns (bool found, address sender) {
        bytes4 getAllCallInputs = PhEvm.getAllCallInputs.selector;
        (bytes32 selector, uint256 id) = (context.selector, context.callStart);
        assembly ("memory-safe") {
            function answerAt(position) -> word {
                returndatacopy(0, position, 32)
                word := mload(0)
            }

            let query := mload(0x40)
            mstore(query, getAllCallInputs)
            mstore(add(query, 4), shr(96, shl(96, adopter)))
            mstore(add(query, 36), selector)
            if staticcall(gas(), ph, query, 68, 0, 0) {
                // The answer has the list's offset, its length, and then each record's offset from the third word.
                for {
                    let left := answerAt(32)
                } left {
                    left := sub(left, 1)
                } {
                    let record := add(64, answerAt(add(32, mul(32, left))))
                    if eq(answerAt(add(record, ID_OFFSET)), id) {
                        found := true
                        sender := answerAt(add(record, CALLER_OFFSET))
                        break
                    }
                }
            }
        }
    }
}
