// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

contract Desk {
    enum Phase {
        Open,
        Paused,
        Closed
    }

    struct Order {
        address owner;
        uint256[] amounts;
    }

    Phase public phase;
    uint256 public total;
    string public title = "desk";
    mapping(address => uint256) public deposits;
    mapping(address => mapping(uint256 => bool)) public claimed;
    address[] private members;
    address private favourite;

    function claim(uint256 id) external {
        claimed[msg.sender][id] = true;
    }

    function deposit() external payable returns (uint256) {
        if (deposits[msg.sender] == 0) members.push(msg.sender);
        total += msg.value;
        return deposits[msg.sender] += msg.value;
    }

    /// Wrongly refuses 13.
    function withdraw(uint256 amount) external {
        require(amount != 13, "unlucky");
        deposits[msg.sender] -= amount;
        total -= amount;
        (bool sent, ) = msg.sender.call{value: amount}("");
        require(sent);
    }

    function setPhase(Phase next) external {
        phase = next;
    }

    function setTotal(uint256 next) external {
        total = next;
    }

    function favour(address account) external {
        favourite = account;
    }

    /// Credits an account that the call does not name.
    function reward(uint256 amount) external {
        deposits[favourite] += amount;
    }

    function place(Order calldata order, bytes4 tag, string calldata memo) external {}

    function note(uint256 number) external {}

    function note(uint256 number, bool flag) external {}

    function everyone() external view returns (address[] memory) {
        return members;
    }

    function summary() external view returns (uint256 count, uint256 sum) {
        return (members.length, total);
    }

    function share(uint256 parts) external view returns (uint256) {
        return total / parts;
    }
}

contract Claimer {
    function claim(Desk desk, uint256 id) external {
        desk.claim(id);
    }
}
