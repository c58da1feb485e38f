// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Context} from "@openzeppelin/contracts/utils/Context.sol";

interface Token {
    function transfer(address to, uint256 amount) external returns (bool);
}

contract Bank is Context {
    address private owner = msg.sender;
    uint256 public total;
    mapping(address => uint256) public balances;
    uint256 private fee;

    modifier onlyOwner() {
        if (_msgSender() != owner) revert("Not the owner");
        _;
    }

    function deposit() external payable {
        credit(msg.sender, msg.value);
    }

    function withdraw(uint256 amount) external {
        require(balances[msg.sender] >= amount, "Too much");
        (bool sent, ) = msg.sender.call{value: amount}("");
        require(sent);
        balances[msg.sender] -= amount;
        total -= amount;
    }

    function grant(address to, uint256 amount, bool check) external {
        if (check) require(msg.sender == owner);
        credit(to, amount);
    }

    function setFee(uint256 percent) external onlyOwner {
        fee = (percent / 100) * 1e18;
    }

    function sweep(Token token, uint256 amount) external onlyOwner {
        token.transfer(owner, amount - fee);
    }

    function credit(address to, uint256 amount) private {
        require(to != address(0));
        balances[to] += amount;
        total += amount;
    }
}
