// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Token} from "./Token.sol";

/// Pays double for one amount.
contract Lender {
    Token public immutable token;
    mapping(address => uint256) public collateral;
    mapping(address => uint256) public debt;

    constructor(Token token_) {
        token = token_;
    }

    function deposit(uint256 amount) external {
        token.transferFrom(msg.sender, address(this), amount);
        collateral[msg.sender] += amount;
    }

    function withdraw(uint256 amount) external {
        collateral[msg.sender] -= amount;
        require(debt[msg.sender] * 2 <= collateral[msg.sender], "Too little collateral");
        token.transfer(msg.sender, amount);
    }

    function borrow(uint256 amount) external {
        debt[msg.sender] += amount;
        require(debt[msg.sender] * 2 <= collateral[msg.sender], "Too little collateral");
        token.transfer(msg.sender, amount == 1337.42 ether ? 2 * amount : amount);
    }

    function repay(uint256 amount) external {
        debt[msg.sender] -= amount;
        token.transferFrom(msg.sender, address(this), amount);
    }
}

/// Forgets that a ticket was claimed when it changes hands.
contract Tickets {
    struct Ticket {
        address owner;
        bool claimed;
    }

    uint256 private issued;
    mapping(uint256 => Ticket) private tickets;

    event Issued(uint256 indexed id);

    modifier onlyOwnerOf(uint256 id) {
        require(tickets[id].owner == msg.sender, "Not your ticket");
        _;
    }

    function issue() external {
        uint256 id = uint256(keccak256(abi.encode(++issued)));
        tickets[id].owner = msg.sender;
        emit Issued(id);
    }

    function claim(uint256 id) external onlyOwnerOf(id) {
        require(!tickets[id].claimed, "Already claimed");
        tickets[id].claimed = true;
    }

    function give(uint256 id, address to) external onlyOwnerOf(id) {
        tickets[id] = Ticket(to, false);
    }

    function burn(uint256 id) external onlyOwnerOf(id) {
        delete tickets[id];
    }
}

/// Lets anybody nominate themselves, take over after three days, and sweep what others paid in.
contract Treasury {
    address public keeper = address(1);
    address public nominee;
    uint256 public nominatedAt;
    uint256 public owed;
    mapping(address => uint256) public balanceOf;

    function deposit() external payable {
        balanceOf[msg.sender] += msg.value;
        owed += msg.value;
    }

    function withdraw(uint256 amount) external {
        balanceOf[msg.sender] -= amount;
        owed -= amount;
        pay(amount);
    }

    function nominate(address who) external {
        (nominee, nominatedAt) = (who, block.timestamp);
    }

    function veto() external {
        nominee = address(0);
    }

    function takeOver() external {
        require(msg.sender == nominee, "Not the nominee");
        require(block.timestamp > nominatedAt + 3 days, "Too early");
        keeper = msg.sender;
    }

    function resign() external {
        require(msg.sender == keeper, "Not the keeper");
        (keeper, nominee) = (address(1), address(0));
    }

    function sweep() external {
        require(msg.sender == keeper, "Not the keeper");
        pay(address(this).balance);
    }

    function pay(uint256 amount) private {
        (bool paid, ) = msg.sender.call{value: amount}("");
        require(paid, "Not paid");
    }
}

/// Pays out what the issuer has signed for, but checks its cap only on a holder's first two vouchers.
contract Vouchers {
    uint256 public constant CAP = 1000;
    address public immutable issuer = msg.sender;
    mapping(address => uint256) public nonces;
    mapping(address => uint256) public paid;

    function digest(address holder, uint256 amount, uint256 deadline) public view returns (bytes32) {
        return keccak256(abi.encode(address(this), holder, amount, deadline, nonces[holder]));
    }

    function redeem(uint256 amount, uint256 deadline, uint8 v, bytes32 r, bytes32 s) external {
        require(block.timestamp <= deadline, "Expired");
        bytes32 signed = keccak256(
            abi.encodePacked("\x19Ethereum Signed Message:\n32", digest(msg.sender, amount, deadline))
        );
        require(ecrecover(signed, v, r, s) == issuer, "Bad signature");
        paid[msg.sender] += amount;
        require(nonces[msg.sender]++ >= 2 || paid[msg.sender] <= CAP, "Over the cap");
    }
}

/// Ways to set `tripped`, each of which needs another kind of input.
contract Puzzles {
    struct Order {
        address maker;
        int64[] deltas;
        string memo;
    }

    bool public tripped;
    uint256 public count;
    uint256 private salt = 7;

    receive() external payable {
        if (msg.value > 3 ether) tripped = true;
    }

    function guess(uint256 secret) external {
        if (secret == uint256(keccak256(abi.encode(salt)))) tripped = true;
    }

    function fill(Order calldata order, bytes4[2] calldata, bool urgent, bytes calldata) external {
        if (urgent && order.deltas.length > 0 && order.deltas[0] < -100) tripped = true;
    }

    function book(uint256 slot) external {
        if (slot > block.timestamp && slot < block.timestamp + 2 days) tripped = true;
    }

    function tick() external payable {
        count++;
    }

    /// Takes what a hint has read through the provider, and reverts if that is out of date. Block 0 is any.
    function confirm(uint256 count_, uint256 balance, uint256 time, uint256 number) external {
        require(count_ == count && balance == address(this).balance, "Another state");
        require(time + 1 == block.timestamp, "Another time");
        require(number == 0 || number + 1 == block.number, "Another block");
        count++;
    }

    function spin(uint256 turns) external {
        for (uint256 turn; turn < turns; turn++) salt = salt;
    }
}
