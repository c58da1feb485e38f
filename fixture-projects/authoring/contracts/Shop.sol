// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

contract Shop {
    struct Order {
        uint128 amount;
        bool paid;
        uint256[] parts;
    }

    uint256 public price;
    address public owner;
    int16 public mood;
    bool private locked;
    mapping(address => mapping(uint256 => Order)) private orders;
    mapping(string => bytes4) private tags;
    uint64[] private queue;
    uint256[3] private podium;
    string private motto;

    event Priced(uint256 indexed price, string note);

    error SoldOut(uint256 id);

    function setPrice(uint256 newPrice) external payable returns (uint256 old) {
        (old, price) = (price, newPrice);
        emit Priced(newPrice, "new\x1b[2J");
    }

    function stock() external {
        locked = true;
        mood = -3;
        orders[msg.sender][7].paid = true;
        orders[msg.sender][7].parts.push(11);
        tags["red"] = 0xff000001;
        queue.push(5);
        queue.push(6);
        podium[2] = 9;
        motto = "Cheap";
        locked = false;
        assembly {
            sstore(0x1234, 1)
        }
    }

    function refuse() external {
        price = 1;
        revert SoldOut(4);
    }

    receive() external payable {}
}

contract Agent {
    function visit(Shop shop, uint256 price) external payable {
        try shop.refuse() {} catch {}
        shop.setPrice{value: msg.value}(price);
    }

    function descend(Shop shop, uint256 depth) external {
        if (depth == 0) shop.setPrice(2 ** 255);
        else this.descend(shop, depth - 1);
    }
}
