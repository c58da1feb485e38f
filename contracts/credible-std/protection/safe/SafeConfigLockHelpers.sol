// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {ProtectionBase} from "../ProtectionBase.sol";

/// @notice The getters of a Safe that the lock reads.
interface ISafeConfigLockTarget {
    function getOwners() external view returns (address[] memory);
    function getThreshold() external view returns (uint256);
    function getModulesPaginated(
        address start,
        uint256 pageSize
    ) external view returns (address[] memory array, address next);
}

/// @title Reads of a Safe's configuration at a snapshot
abstract contract SafeConfigLockHelpers is ProtectionBase {
    /// @dev Begins and ends a Safe's linked list of modules, and that of its owners.
    address internal constant SENTINEL_MODULES = address(1);
    uint256 internal constant MODULE_PAGE_SIZE = 256;
    /// @dev A full page reads 256 cold slots, which costs more than `FORK_VIEW_GAS`.
    uint64 private constant MODULE_PAGE_GAS = 1_000_000;

    bytes32 internal constant GUARD_STORAGE_SLOT = keccak256("guard_manager.guard.address");
    bytes32 internal constant MODULE_GUARD_STORAGE_SLOT = keccak256("module_manager.module_guard.address");
    bytes32 internal constant FALLBACK_HANDLER_STORAGE_SLOT = keccak256("fallback_manager.handler.address");

    /// @notice `keccak256(abi.encode(accounts))` with the accounts in ascending order. The argument is left as it is.
    function hashAddressSet(address[] memory accounts) public pure returns (bytes32) {
        address[] memory sorted = _concatAddresses(accounts, new address[](0));
        // Shell sort: a Safe lists its newest entry first, which is the worst case of a plain insertion sort.
        for (uint256 gap = sorted.length / 2; gap != 0; gap /= 2) {
            for (uint256 i = gap; i < sorted.length; ++i) {
                address account = sorted[i];
                uint256 place = i;
                for (; place >= gap && sorted[place - gap] > account; place -= gap) sorted[place] = sorted[place - gap];
                sorted[place] = account;
            }
        }
        return keccak256(abi.encode(sorted));
    }

    function _ownersAt(address safe, PhEvm.ForkId memory fork) internal view returns (address[] memory owners) {
        return abi.decode(_viewAt(safe, abi.encodeCall(ISafeConfigLockTarget.getOwners, ()), fork), (address[]));
    }

    function _thresholdAt(address safe, PhEvm.ForkId memory fork) internal view returns (uint256) {
        return _readUintAt(safe, abi.encodeCall(ISafeConfigLockTarget.getThreshold, ()), fork);
    }

    /// @notice The modules of all pages.
    function _modulesAt(address safe, PhEvm.ForkId memory fork) internal view returns (address[] memory modules) {
        address next = SENTINEL_MODULES;
        do {
            bytes memory query = abi.encodeCall(ISafeConfigLockTarget.getModulesPaginated, (next, MODULE_PAGE_SIZE));
            PhEvm.StaticCallResult memory answer = ph.staticcallAt(safe, query, MODULE_PAGE_GAS, fork);
            if (!answer.ok) revert(_viewFailureMessage());
            address[] memory page;
            (page, next) = abi.decode(answer.data, (address[], address));
            modules = modules.length == 0 ? page : _concatAddresses(modules, page);
        } while (next != SENTINEL_MODULES);
    }

    function _guardAt(address safe, PhEvm.ForkId memory fork) internal view returns (address) {
        return _addressInSlot(safe, GUARD_STORAGE_SLOT, fork);
    }

    /// @dev Zero before Safe 1.5, which added the module guard.
    function _moduleGuardAt(address safe, PhEvm.ForkId memory fork) internal view returns (address) {
        return _addressInSlot(safe, MODULE_GUARD_STORAGE_SLOT, fork);
    }

    function _fallbackHandlerAt(address safe, PhEvm.ForkId memory fork) internal view returns (address) {
        return _addressInSlot(safe, FALLBACK_HANDLER_STORAGE_SLOT, fork);
    }

    /// @notice The low 160 bits of a slot.
    function _addressInSlot(address safe, bytes32 slot, PhEvm.ForkId memory fork) internal view returns (address) {
        return address(uint160(uint256(ph.loadStateAt(safe, slot, fork))));
    }

    function _viewFailureMessage() internal pure virtual override returns (string memory) {
        return "SafeConfigLock: safe view failed";
    }

    function _concatAddresses(address[] memory a, address[] memory b) private pure returns (address[] memory both) {
        both = new address[](a.length + b.length);
        for (uint256 i; i < a.length; ++i) both[i] = a[i];
        for (uint256 i; i < b.length; ++i) both[a.length + i] = b[i];
    }
}
