// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Credible} from "credible-std/Credible.sol";

/// A token that anyone can move.
contract Token {
    mapping(address => uint256) public balanceOf;

    event Transfer(address indexed from, address indexed to, uint256 value);

    /// Zero as `from` mints.
    function move(address from, address to, uint256 value) external {
        if (from != address(0)) balanceOf[from] -= value;
        balanceOf[to] += value;
        emit Transfer(from, to, value);
    }

    /// Changes a balance without an event.
    function rebase(address account, uint256 balance) external {
        balanceOf[account] = balance;
    }
}

/// Stands for a vault or an oracle.
contract Gauge {
    uint256 public totalAssets;
    uint256 public totalSupply;

    function set(uint256 assets, uint256 supply) external {
        (totalAssets, totalSupply) = (assets, supply);
    }
}

/// Takes up keys of the store of whichever assertion calls it.
contract StoreFiller is Credible {
    function fill(uint256 count) external {
        for (uint256 key; key < count; ++key) ph.store(bytes32(key), "taken");
    }
}
