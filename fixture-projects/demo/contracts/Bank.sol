// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

/// @notice Pays before it updates its books, so a withdrawal can be re-entered.
contract Bank {
    uint256 public totalDeposits;
    mapping(address => uint256) public deposits;

    event Withdrawn(address indexed account, uint256 amount);

    function deposit() external payable {
        deposits[msg.sender] += msg.value;
        totalDeposits += msg.value;
    }

    function withdraw() external {
        uint256 amount = deposits[msg.sender];
        (bool paid, ) = msg.sender.call{value: amount}("");
        require(paid, "Payment failed");
        totalDeposits -= deposits[msg.sender];
        deposits[msg.sender] = 0;
        emit Withdrawn(msg.sender, amount);
    }
}
