// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {ERC20, IERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC4626} from "@openzeppelin/contracts/token/ERC20/extensions/ERC4626.sol";

/// @notice Anyone may mint it, and anyone may move it without the holder being called.
contract Token is ERC20("Token", "TKN") {
    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }

    function seize(address from, uint256 amount) external {
        _transfer(from, msg.sender, amount);
    }
}

/// @notice OpenZeppelin's vault, with one hole.
contract Vault is ERC4626 {
    constructor(IERC20 token) ERC20("Vault", "VLT") ERC4626(token) {}

    function sweep(uint256 amount) external {
        IERC20(asset()).transfer(msg.sender, amount);
    }
}

/// @notice A value that only assertions read.
contract Dial {
    uint256 public value;

    function set(uint256 newValue) external {
        value = newValue;
    }
}

/// @notice Reaches other contracts by internal calls.
contract Router {
    function run(address[] calldata targets, bytes[] calldata data) external {
        for (uint256 i; i < targets.length; i++) {
            (bool done, ) = targets[i].call(data[i]);
            require(done, "Router: a call failed");
        }
    }

    function attempt(address target, bytes calldata data) external returns (bool done) {
        (done, ) = target.call(data);
    }

    /// @notice Logs what the calls before a block's first transaction have left, and then calls `target`.
    function witness(address target) external {
        (, bytes memory root) = 0x000F3df6D732807Ef1319fB7B8bB8522d0Beac02.staticcall(abi.encode(block.timestamp));
        (, bytes memory hash) = 0x0000F90827F1C53a10cb7A02335B175320002935.staticcall(abi.encode(block.number - 1));
        emit Witnessed(root, hash, blockhash(block.number - 2), block.prevrandao, msg.sender.balance);
        ERC20(target).totalSupply();
    }

    event Witnessed(bytes root, bytes hash, bytes32 older, uint256 randomness, uint256 senderBalance);
}

/// @notice Forces ETH on an account without calling it.
contract Bomb {
    function explode(address payable target) external payable {
        selfdestruct(target);
    }
}
