// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

contract Counter {
    uint256 public value;

    event Changed(uint256 value);
    event Witnessed(bytes32 environment);

    error Refused(uint256 code);

    function set(uint256 newValue) public payable {
        value = newValue;
        emit Changed(newValue);
    }

    function add(uint256 amount) external {
        set(value + amount);
    }

    function refuse() external {
        value = 1000;
        revert Refused(7);
    }

    /// Stores and logs all that the block shows, so that a receipt vouches for it.
    function witness() external {
        value = uint256(environment());
        emit Witnessed(environment());
    }

    function burn(uint256 gasAmount) external {
        uint256 until = gasleft() - gasAmount;
        while (gasleft() > until) {}
        value += 1;
    }
}

function environment() view returns (bytes32) {
    bytes32 fees = keccak256(abi.encode(block.basefee, block.gaslimit, block.coinbase, block.chainid));
    return keccak256(abi.encode(fees, block.number, block.timestamp, block.prevrandao, blockhash(block.number - 1)));
}

contract Router {
    function forward(address target, bytes calldata data) external {
        (bool ok, ) = target.call(data);
        require(ok, "forwarding failed");
    }
}

contract SetsOnCreation {
    constructor(Counter counter, uint256 value) {
        counter.set(value);
    }
}
