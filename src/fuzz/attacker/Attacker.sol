// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

interface IERC1820Registry {
    function getInterfaceImplementer(address account, bytes32 interfaceHash) external view returns (address);

    function setInterfaceImplementer(address account, bytes32 interfaceHash, address implementer) external;
}

/// @dev Pays an address without running its code.
contract Donor {
    constructor(address payable to) payable {
        assembly {
            selfdestruct(to)
        }
    }
}

/// @title The fuzzer's attacker
/// @notice Its code is put at a sender's address for one transaction, so it has that sender's funds and approvals.
/// @dev It has no access control, and is for development networks only. It leaves its storage empty.
contract Attacker {
    struct Call {
        address to;
        uint256 value;
        bytes data;
        /// How many of the call's callbacks are let pass before the one that runs `onCallback`.
        uint256 skip;
        /// Calldata for `run`, or empty.
        bytes onCallback;
    }

    IERC1820Registry private constant REGISTRY = IERC1820Registry(0x1820a4B7618BdE71Dce8cdc73aAB6C95905faD24);
    bytes4 private constant ON_ERC721 = 0x150b7a02;
    bytes4 private constant ON_ERC1155 = 0xf23a6e61;
    bytes4 private constant ON_ERC1155_BATCH = 0xbc197c81;
    bytes4 private constant ON_FLASH_LOAN = 0x23e30c8b;
    bytes4 private constant APPROVE = 0x095ea7b3;

    bytes private pending;
    uint256 private skip;

    /// @notice Makes the calls in order, past any that fail. The transaction reverts if all of them do.
    function run(Call[] calldata calls) external {
        bool isOutermost = msg.sender != address(this);
        if (isOutermost) replaceTokenHooks(address(0), address(this));
        bool anySucceeded;
        bytes memory output;
        for (uint256 i; i < calls.length; ++i) {
            Call calldata call = calls[i];
            (pending, skip) = (call.onCallback, call.skip);
            bool succeeded;
            (succeeded, output) = call.to.call{value: call.value}(call.data);
            anySucceeded = anySucceeded || succeeded;
        }
        delete pending;
        delete skip;
        if (!isOutermost) return;
        replaceTokenHooks(address(this), address(0));
        assembly {
            if iszero(anySucceeded) {
                revert(add(output, 32), mload(output))
            }
        }
    }

    function donate(address payable to) external payable {
        new Donor{value: msg.value}(to);
    }

    /// @notice Every callback, and plain ether. One without a standard answer gets `true`.
    fallback() external payable {
        // `transfer` and `send` give too little gas to call back, and must still succeed.
        if (gasleft() > 10_000 && pending.length > 0) {
            if (skip > 0) --skip;
            else callIgnoringFailure(address(this), pending);
        }
        bytes32 answer = bytes32(uint256(1));
        if (msg.sig == ON_ERC721 || msg.sig == ON_ERC1155 || msg.sig == ON_ERC1155_BATCH) {
            answer = msg.sig;
        } else if (msg.sig == ON_FLASH_LOAN) {
            (, address token) = abi.decode(msg.data[4:], (address, address));
            callIgnoringFailure(token, abi.encodeWithSelector(APPROVE, msg.sender, type(uint256).max));
            answer = keccak256("ERC3156FlashBorrower.onFlashLoan");
        }
        assembly {
            mstore(0, answer)
            return(0, 32)
        }
    }

    /// @dev An ERC-777 token calls only the hooks that ERC-1820's registry lists.
    function replaceTokenHooks(address old, address next) private {
        if (address(REGISTRY).code.length == 0) return;
        bytes32[2] memory hooks = [keccak256("ERC777TokensSender"), keccak256("ERC777TokensRecipient")];
        for (uint256 i; i < 2; ++i) {
            if (REGISTRY.getInterfaceImplementer(address(this), hooks[i]) == old)
                REGISTRY.setInterfaceImplementer(address(this), hooks[i], next);
        }
    }

    function callIgnoringFailure(address to, bytes memory data) private {
        assembly {
            pop(call(gas(), to, 0, add(data, 32), mload(data), 0, 0))
        }
    }
}
