// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

interface Registry {
    function isCredibleBlock() external view returns (bool);
}

interface AssertionAdapter {
    function check(bool requireCredibleBlock) external;
}

contract Guarded {
    error NonCredibleBlock();

    Registry private registry;
    AssertionAdapter private adapter;
    mapping(address => bool) private bypass;
    uint256 private count;

    modifier onlyCredibleBlock() {
        checkBlock();
        _;
    }

    function byModifier() external onlyCredibleBlock {
        count++;
    }

    function byInnerCall() external {
        checkBlock();
        count++;
    }

    function byAdapter() external {
        adapter.check(true);
        count++;
    }

    function adapterOff() external {
        adapter.check(false);
    }

    function sometimes(bool check) external {
        if (check) checkBlock();
        count++;
    }

    function never() external {
        count++;
    }

    function checkBlock() private view {
        if (bypass[msg.sender]) return;
        if (!registry.isCredibleBlock()) revert NonCredibleBlock();
    }
}
