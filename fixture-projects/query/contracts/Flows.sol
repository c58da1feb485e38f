// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Token} from "./Bank.sol";

contract Coin is Token {
    function transfer(address, uint256) external pure returns (bool) {
        return true;
    }
}

contract Flows {
    struct Pair {
        uint256 left;
        uint256 right;
    }

    uint256 private a;
    uint256 private b;
    uint256 private c;
    uint256 private shared;

    function first() external {
        touch();
        a = 1;
    }

    function second() external {
        b = 1;
        touch();
    }

    function either(bool flag) external {
        if (flag) a = 2;
        else b = 2;
    }

    function looping(uint256 turns) external {
        while (turns-- > 0) {
            a = 3;
            b = 3;
        }
    }

    function passing(uint256 x, uint256 y) external {
        a = former(x, y);
        b = former(y, x);
    }

    function overwriting(uint256 old, uint256 fresh) external {
        uint256 kept = old;
        kept = fresh;
        c = kept;
    }

    function boxing(uint256 l, uint256 r) external {
        Pair memory pair = Pair(0, r);
        fill(pair, l);
        c = pair.left;
    }

    function calling(address payable to, bytes32 hash) external {
        to.transfer(1);
        (bool ok, ) = to.staticcall(abi.encodeWithSignature("peek(bytes32)", hash));
        if (ok) Token(ecrecover(sha256(abi.encode(keccak256("x"))), 27, hash, hash)).transfer(address(this), 2);
    }

    /// It has 2^20 paths.
    function branching(uint256 bits) external {
        twice(bits);
        twice(bits);
        c = 4;
    }

    function twice(uint256 bits) private pure {
        five(bits);
        five(bits);
    }

    function five(uint256 bits) private pure {
        if (bits & 1 > 0) bits++;
        if (bits & 2 > 0) bits++;
        if (bits & 4 > 0) bits++;
        if (bits & 8 > 0) bits++;
        if (bits & 16 > 0) bits++;
    }

    function touch() private {
        shared = 1;
    }

    function former(uint256 kept, uint256) private pure returns (uint256) {
        return kept;
    }

    function fill(Pair memory pair, uint256 value) private pure {
        pair.left = value;
    }
}
