// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {AccessControlBaseAssertion} from "./AccessControlBaseAssertion.sol";

/// @title Some slots of the adopter never change
/// @notice A change that is restored is rejected too. One in a call that reverted is not, nor a write of the same value.
abstract contract SlotProtectionAssertion is AccessControlBaseAssertion {
    /// @param slots All the protected slots, whether they changed or not.
    error ProtectedSlotChanged(bytes32[] slots);

    /// @notice Rejects a change of any protected slot.
    function assertSlotProtection() external view {
        bytes32[] memory slots = _protectedSlots();
        if (!ph.forbidChangeForSlots(slots)) revert ProtectedSlotChanged(slots);
    }

    /// @notice The slots to protect, such as those of the owner and of a proxy's implementation.
    function _protectedSlots() internal pure virtual returns (bytes32[] memory slots);

    /// @notice Call this in `triggers()`.
    function _registerSlotProtectionTriggers() internal view {
        bytes32[] memory slots = _protectedSlots();
        for (uint256 i; i < slots.length; ++i) {
            registerStorageChangeTrigger(this.assertSlotProtection.selector, slots[i]);
        }
    }
}
