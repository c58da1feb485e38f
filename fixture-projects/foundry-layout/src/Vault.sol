// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

/// Keeps its books in `total`, and has ways to break them.
contract Vault {
    uint256 public total;
    mapping(address => uint256) public balanceOf;

    event Deposited(address indexed account, uint256 amount);

    error TooMuch(uint256 amount);

    receive() external payable {}

    function deposit() external payable returns (uint256) {
        balanceOf[msg.sender] += msg.value;
        total += msg.value;
        emit Deposited(msg.sender, msg.value);
        return total;
    }

    function setTotal(uint256 value) external {
        total = value;
    }

    function fail(uint256 how) external view {
        require(how != 0, "vault says no");
        if (how == 1) revert TooMuch(7);
        if (how == 2) revert();
        if (how == 3) assert(total == type(uint256).max);
        assembly {
            invalid()
        }
    }
}
