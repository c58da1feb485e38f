// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Counter} from "./Counter.sol";

// Guards that behave as Phylax documents its own. They are for these tests only.

interface IRegistry {
    function lastCredibleBlock() external view returns (uint256);

    function isCredibleBlock() external view returns (bool);

    function isCredibleBlock(uint256 blockNumber) external view returns (bool);
}

abstract contract BlockGuard {
    IRegistry internal immutable registry;
    uint256 private immutable threshold;

    error NonCredibleBlock();
    error CredibleRegistryNotReady();

    constructor(IRegistry registry_, uint256 threshold_) {
        if (registry_.lastCredibleBlock() == 0) revert CredibleRegistryNotReady();
        registry = registry_;
        threshold = threshold_;
    }

    function requireCredibleBlock() internal view {
        if (block.number - registry.lastCredibleBlock() <= threshold && !isMarked()) revert NonCredibleBlock();
    }

    function isMarked() internal view virtual returns (bool) {
        return registry.isCredibleBlock();
    }
}

/// The functions that it inherits have no guard.
contract GuardedCounter is Counter, BlockGuard {
    constructor(IRegistry registry_) BlockGuard(registry_, 10) {}

    function setGuarded(uint256 newValue) external {
        requireCredibleBlock();
        set(newValue);
    }
}

contract SafeGuard is BlockGuard {
    constructor(IRegistry registry_) BlockGuard(registry_, 75) {}

    function checkTransaction(
        address,
        uint256,
        bytes memory,
        uint8,
        uint256,
        uint256,
        uint256,
        address,
        address,
        bytes memory,
        address
    ) external view {
        requireCredibleBlock();
    }

    function checkAfterExecution(bytes32, bool) external {}

    function supportsInterface(bytes4 id) external pure returns (bool) {
        return id == 0xe6d7a83a || id == 0x01ffc9a7;
    }
}

contract OldSafeGuard is SafeGuard {
    constructor(IRegistry registry_) SafeGuard(registry_) {}

    function isMarked() internal view override returns (bool) {
        try registry.isCredibleBlock(block.number) returns (bool marked) {
            return marked;
        } catch {
            return true;
        }
    }
}

contract Adapter is BlockGuard {
    uint256 private checks;

    constructor(IRegistry registry_) BlockGuard(registry_, 10) {}

    /// It writes, so that the hook makes a call and no static call.
    function check(bool mustBeCredible) external {
        checks++;
        if (mustBeCredible) requireCredibleBlock();
    }
}

/// A protocol with a hook, which tells its adapter of each change.
contract HookedCounter is Counter {
    function setThrough(Adapter adapter, bool mustBeCredible, uint256 newValue) external {
        adapter.check(mustBeCredible);
        set(newValue);
    }
}
