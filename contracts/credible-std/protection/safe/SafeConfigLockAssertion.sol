// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {TriggeringCall} from "../TriggeringCall.sol";
import {ISafeExecution} from "./ISafeExecution.sol";
import {SafeConfigLockHelpers} from "./SafeConfigLockHelpers.sol";

/// @title A Safe keeps an approved configuration
/// @notice Ready to register, with the Safe as the adopter. After a transaction, its owners, threshold, modules, guards
/// and fallback handler must be within the policy, and its singleton must not have changed.
/// @dev A Safe that is outside the policy already can do nothing but return to it.
contract SafeConfigLockAssertion is SafeConfigLockHelpers {
    /// @dev Safe's storage layout, which is the same from 1.0 on.
    bytes32 private constant SINGLETON_SLOT = bytes32(uint256(0));
    bytes32 private constant MODULES_SLOT = bytes32(uint256(1));
    bytes32 private constant OWNERS_SLOT = bytes32(uint256(2));

    uint256 public immutable minThreshold;
    uint256 public immutable minOwners;
    /// @notice Here and in the next two, zero demands that there is none.
    address public immutable expectedGuard;
    address public immutable expectedModuleGuard;
    address public immutable expectedFallbackHandler;
    /// @notice Results of `hashAddressSet`.
    bytes32[] public approvedOwnerSetHashes;
    /// @notice Results of `hashAddressSet`. Zero also stands for a Safe without modules.
    bytes32[] public approvedModuleSetHashes;

    constructor(
        uint256 minThreshold_,
        uint256 minOwners_,
        bytes32[] memory approvedOwnerSetHashes_,
        bytes32[] memory approvedModuleSetHashes_,
        address expectedGuard_,
        address expectedModuleGuard_,
        address expectedFallbackHandler_
    ) {
        require(approvedOwnerSetHashes_.length != 0, "SafeConfigLock: owner hashes empty");
        require(approvedModuleSetHashes_.length != 0, "SafeConfigLock: module hashes empty");
        minThreshold = minThreshold_;
        minOwners = minOwners_;
        approvedOwnerSetHashes = approvedOwnerSetHashes_;
        approvedModuleSetHashes = approvedModuleSetHashes_;
        expectedGuard = expectedGuard_;
        expectedModuleGuard = expectedModuleGuard_;
        expectedFallbackHandler = expectedFallbackHandler_;
    }

    /// @notice Checks the configuration after any change of the Safe's storage, and each module as it acts.
    function triggers() external view virtual override {
        registerStorageChangeTrigger(this.assertSafeConfiguration.selector);
        bytes4 moduleIsListed = this.assertSafeModuleIsListed.selector;
        registerFnCallTrigger(moduleIsListed, ISafeExecution.execTransactionFromModule.selector);
        registerFnCallTrigger(moduleIsListed, ISafeExecution.execTransactionFromModuleReturnData.selector);
    }

    function approvedOwnerSetHashCount() external view returns (uint256) {
        return approvedOwnerSetHashes.length;
    }

    function approvedModuleSetHashCount() external view returns (uint256) {
        return approvedModuleSetHashes.length;
    }

    /// @notice Holds the Safe to the policy at the end of the transaction, so a change that is undone passes. A change
    /// of the singleton does not: other code could have done anything in between.
    function assertSafeConfiguration() external view {
        address safe = ph.getAssertionAdopter();
        PhEvm.ForkId memory fork = _postTx();
        // First, since another singleton's getters may lie.
        _requireSameSingleton(safe);

        require(_thresholdAt(safe, fork) >= minThreshold, "SafeConfigLock: threshold below minimum");
        address[] memory owners = _ownersAt(safe, fork);
        require(owners.length >= minOwners, "SafeConfigLock: owner count below minimum");
        require(_isApproved(approvedOwnerSetHashes, hashAddressSet(owners)), "SafeConfigLock: owner set not approved");

        address[] memory modules = _modulesAt(safe, fork);
        require(
            (modules.length == 0 && _isApproved(approvedModuleSetHashes, 0)) ||
                _isApproved(approvedModuleSetHashes, hashAddressSet(modules)),
            "SafeConfigLock: module set not approved"
        );
        require(_guardAt(safe, fork) == expectedGuard, "SafeConfigLock: guard mismatch");
        require(_moduleGuardAt(safe, fork) == expectedModuleGuard, "SafeConfigLock: module guard mismatch");
        require(_fallbackHandlerAt(safe, fork) == expectedFallbackHandler, "SafeConfigLock: fallback handler mismatch");

        // Only a proxy is known to have Safe's storage layout.
        if (_addressInSlot(safe, SINGLETON_SLOT, fork).code.length == 0) return;
        require(!_gainedUnlistedEntry(safe, MODULES_SLOT, modules), "SafeConfigLock: unlisted module");
        require(!_gainedUnlistedEntry(safe, OWNERS_SLOT, owners), "SafeConfigLock: unlisted owner");
    }

    /// @notice Rejects a module that acts although the Safe's list did not show it just before.
    /// @dev A Safe obeys any address that has an entry in its mapping, linked into the list or not. An entry that was
    /// written to a precomputed slot cannot be seen until it is used.
    function assertSafeModuleIsListed() external view {
        address safe = ph.getAssertionAdopter();
        PhEvm.TriggerContext memory call = ph.context();
        (bool found, address module) = TriggeringCall.findCaller(ph, safe, call);
        require(
            found && _isListed(_modulesAt(safe, _preCall(call.callStart)), module),
            "SafeConfigLock: unlisted module"
        );
    }

    /// @dev A value that names no contract is no singleton, so a Safe's creation passes.
    function _requireSameSingleton(address safe) private view {
        bytes32[] memory values = ph.getStateChanges(safe, SINGLETON_SLOT);
        for (uint256 i = 1; i < values.length; ++i) {
            require(address(uint160(uint256(values[i - 1]))).code.length == 0, "SafeConfigLock: singleton changed");
        }
    }

    /// @dev Whether the transaction left an entry in the mapping of a linked list that the list does not reach.
    function _gainedUnlistedEntry(address safe, bytes32 slot, address[] memory listed) private view returns (bool) {
        bytes[] memory keys = ph.changedMappingKeys(safe, slot);
        for (uint256 i; i < keys.length; ++i) {
            address account = address(uint160(uint256(bytes32(keys[i]))));
            if (account == SENTINEL_MODULES || _isListed(listed, account)) continue;
            if (_addressInSlot(safe, keccak256(abi.encode(account, slot)), _postTx()) != address(0)) return true;
        }
        return false;
    }

    function _isApproved(bytes32[] storage approved, bytes32 setHash) private view returns (bool) {
        for (uint256 i; i < approved.length; ++i) {
            if (approved[i] == setHash) return true;
        }
        return false;
    }

    function _isListed(address[] memory accounts, address account) private pure returns (bool) {
        for (uint256 i; i < accounts.length; ++i) {
            if (accounts[i] == account) return true;
        }
        return false;
    }
}
