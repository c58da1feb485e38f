// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {ERC1155} from "@openzeppelin/contracts/token/ERC1155/ERC1155.sol";
import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";

import {Asset, HonestVault} from "../../contracts/Vaults.sol";

/// Writes any slot: its own, or those of a Safe that delegates to it.
contract SlotWriter {
    function write(bytes32 slot, bytes32 value) public {
        assembly {
            sstore(slot, value)
        }
    }

    function writeAndRestore(bytes32 slot, bytes32 value) external {
        bytes32 original = read(slot);
        write(slot, value);
        write(slot, original);
    }

    function writeEntry(uint256 mappingSlot, address key, bytes32 value) external {
        write(keccak256(abi.encode(key, mappingSlot)), value);
    }

    function writeInFailedCall(bytes32 slot, bytes32 value) external {
        try this.writeAndFail(slot, value) {} catch {}
    }

    function writeAndFail(bytes32 slot, bytes32 value) external {
        write(slot, value);
        revert();
    }

    function read(bytes32 slot) public view returns (bytes32 value) {
        assembly {
            value := sload(slot)
        }
    }
}

/// Takes any call.
contract Sink {
    fallback() external payable {}

    receive() external payable {}
}

contract Collectible is ERC721("Collectible", "NFT") {
    constructor(address owner) {
        _mint(owner, 1);
    }
}

contract MultiToken is ERC1155("") {}

/// Previews and returns the right amounts, and then moves one unit too many.
contract SkimmingVault is HonestVault {
    enum Skim {
        None,
        SharesOfUser,
        SharesOfOther,
        AssetsOfVault,
        AssetsOfUser
    }

    Skim private skim;

    constructor(Asset asset_) HonestVault(asset_) {}

    function setSkim(Skim skim_) external {
        skim = skim_;
    }

    function _deposit(address caller, address receiver, uint256 assets, uint256 shares) internal override {
        super._deposit(caller, receiver, assets, shares);
        _skim(caller);
    }

    function _withdraw(
        address caller,
        address receiver,
        address owner,
        uint256 assets,
        uint256 shares
    ) internal override {
        super._withdraw(caller, receiver, owner, assets, shares);
        _skim(caller);
    }

    function _skim(address user) private {
        address other = address(0xdead);
        if (skim == Skim.SharesOfUser) _transfer(user, other, 1);
        if (skim == Skim.SharesOfOther) _mint(other, 1);
        if (skim == Skim.AssetsOfVault) Asset(asset()).transfer(other, 1);
        if (skim == Skim.AssetsOfUser) Asset(asset()).transferFrom(user, other, 1);
    }
}
