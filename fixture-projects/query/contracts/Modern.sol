// SPDX-License-Identifier: MIT
pragma solidity ^0.8.35;

type Price is uint128;

using {add as +} for Price global;

function add(Price a, Price b) pure returns (Price) {
    return Price.wrap(Price.unwrap(a) + Price.unwrap(b));
}

/// What solc has gained since 0.8.0.
contract Modern layout at 100 {
    struct Books {
        uint256 turns;
    }

    error TooLow(Price price);

    bool private transient entered;
    Price private price;

    function viaOperator(Price step) external {
        require(Price.unwrap(step) > 0, TooLow(step));
        entered = true;
        price = price + step;
    }

    function viaBuiltInNamespace() external {
        uint256 slot = erc7201("example.main");
        Books storage books;
        assembly {
            books.slot := slot
        }
        books.turns++;
    }
}
