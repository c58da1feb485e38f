// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {AccessControl} from "@openzeppelin/contracts/access/AccessControl.sol";
import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {ERC1155} from "@openzeppelin/contracts/token/ERC1155/ERC1155.sol";
import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";

contract Art is ERC721("Art", "ART") {
    function mint(address to, uint256 id) external {
        _mint(to, id);
    }
}

contract Items is ERC1155("") {
    /// @dev Skips the acceptance check, since the tests' Safe has no fallback handler.
    function mint(address to, uint256[] calldata ids, uint256[] calldata amounts) external {
        _update(address(0), to, ids, amounts);
    }
}

contract Managed is Ownable, AccessControl {
    uint256 public fee;

    constructor(address manager) Ownable(manager) {
        _grantRole(DEFAULT_ADMIN_ROLE, manager);
    }

    function setFee(uint256 fee_) external onlyOwner {
        fee = fee_;
    }
}

/// @notice Caps an allowance, counts even the largest down, logs nothing and returns false for a failure.
contract OddToken {
    uint8 public constant decimals = 6;
    uint256 public constant totalSupply = 1000e6;
    uint256 private immutable cap;
    string public symbol;
    mapping(address => uint256) public balanceOf;
    mapping(address => mapping(address => uint256)) public allowance;

    constructor(address holder, string memory symbol_, uint256 cap_) {
        (balanceOf[holder], symbol, cap) = (totalSupply, symbol_, cap_);
    }

    function approve(address spender, uint256 amount) external returns (bool) {
        allowance[msg.sender][spender] = amount < cap ? amount : cap;
        return true;
    }

    function transfer(address to, uint256 amount) external returns (bool) {
        return move(msg.sender, to, amount);
    }

    function transferFrom(address from, address to, uint256 amount) external returns (bool) {
        allowance[from][msg.sender] -= amount;
        return move(from, to, amount);
    }

    function move(address from, address to, uint256 amount) private returns (bool) {
        if (balanceOf[from] < amount) return false;
        balanceOf[from] -= amount;
        balanceOf[to] += amount;
        return true;
    }
}

contract Spender {
    function pull(OddToken token, uint256 amount) external {
        token.transferFrom(msg.sender, address(this), amount);
    }
}
