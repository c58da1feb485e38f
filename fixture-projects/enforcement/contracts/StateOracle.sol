// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

/// Emits the events of the oracle's first version.
library First {
    event AssertionAdded(address assertionAdopter, bytes32 assertionId, uint256 activationBlock);
    event AssertionRemoved(address assertionAdopter, bytes32 assertionId, uint256 deactivationBlock);
}

/// The events and views of Phylax's State Oracle, with none of its checks. It is for these tests only.
contract StateOracle {
    uint256 public constant ASSERTION_TIMELOCK_BLOCKS = 3;
    mapping(address => uint16) public getAssertionCount;

    event AssertionAdded(
        address indexed assertionAdopter,
        bytes32 indexed assertionId,
        uint256 activationBlock,
        address indexed daVerifier,
        bytes metadata,
        bytes proof
    );
    event AssertionRemoved(address indexed assertionAdopter, bytes32 indexed assertionId, uint256 deactivationBlock);
    event StorageReset(address indexed adopter, bytes32 indexed storageKey, uint256 resetBlock);

    /// Without a proof, it speaks as the first version does.
    function add(address adopter, bytes32 id, bytes calldata proof) external {
        getAssertionCount[adopter]++;
        if (proof.length == 0) emit First.AssertionAdded(adopter, id, effective());
        else emit AssertionAdded(adopter, id, effective(), address(this), "", proof);
    }

    function remove(address adopter, bytes32 id, bool asFirst) external {
        getAssertionCount[adopter]--;
        if (asFirst) emit First.AssertionRemoved(adopter, id, effective());
        else emit AssertionRemoved(adopter, id, effective());
    }

    function resetStorage(address adopter, bytes32 key) external {
        emit StorageReset(adopter, key, effective());
    }

    function effective() private view returns (uint256) {
        return block.number + ASSERTION_TIMELOCK_BLOCKS;
    }
}
