// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

contract Coin {
    mapping(address => uint256) public balanceOf;

    event Transfer(address indexed from, address indexed to, uint256 amount);

    function mint(address to, uint256 amount) external {
        balanceOf[to] += amount;
    }

    function move(address from, address to, uint256 amount) external {
        balanceOf[from] -= amount;
        balanceOf[to] += amount;
        emit Transfer(from, to, amount);
    }
}

/// Lets an id be claimed any number of times.
contract Drop {
    uint256 public claims;
    uint256 public note;

    event Claimed(uint256 indexed id, address by);

    error Closed(uint256 code);

    function claim(uint256 id) external payable returns (uint256 count) {
        emit Claimed(id, msg.sender);
        return ++claims;
    }

    function write() external {
        note = 1;
    }

    function write(uint256 value) external {
        note = value;
    }

    function closed() external pure returns (uint256) {
        revert Closed(7);
    }

    function pair() external pure returns (uint256[2] memory) {
        return [uint256(2), 3];
    }

    function sum(uint256[2] calldata terms) external pure returns (uint256) {
        return terms[0] + terms[1];
    }

    function multicall(bytes[] calldata calls) external {
        for (uint256 i; i < calls.length; i++) {
            (bool ok, ) = address(this).delegatecall(calls[i]);
            require(ok);
        }
    }
}

contract Forwarder {
    address private immutable implementation;

    constructor(address implementation_) {
        implementation = implementation_;
    }

    fallback(bytes calldata data) external payable returns (bytes memory) {
        (bool ok, bytes memory output) = implementation.delegatecall(data);
        require(ok);
        return output;
    }
}
