// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

interface Adder {
    function value() external view returns (uint256);

    function add(uint256 amount) external;
}

/// Reads return data in a later statement than its call, where coverage puts a probe in between.
contract Relay {
    function addSizeOfValue(Adder counter) external {
        counter.value();
        uint256 size;
        assembly {
            size := returndatasize()
        }
        counter.add(size);
    }
}
