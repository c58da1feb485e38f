// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

/// Pays before it books.
contract Bank {
    uint256 public owed;
    mapping(address => uint256) private balanceOf;

    function deposit() external payable {
        balanceOf[msg.sender] += msg.value;
        owed += msg.value;
    }

    function withdraw() external {
        (bool paid, ) = msg.sender.call{value: balanceOf[msg.sender]}("");
        require(paid, "Not paid");
        owed -= balanceOf[msg.sender];
        balanceOf[msg.sender] = 0;
    }

    function isSolvent() external view returns (bool) {
        return address(this).balance >= owed;
    }
}
