// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

/// @notice Answers as Phylax's Credible Registry would if one builder built every block.
/// @dev It takes no marks. The plugin writes the builder into storage, so that no transaction has to
/// precede the guarded one in its block.
contract RegistryStandIn {
    /// @dev Holds 0 for a builder that runs assertions, 1 for another, and 2 when none marks at all.
    /// It is a hash, because on a fork this code lies over the real registry's storage.
    bytes32 private constant BUILDER_SLOT = keccak256("hardhat-credible.builder");

    function lastCredibleBlock() public view returns (uint256) {
        bytes32 slot = BUILDER_SLOT;
        uint256 builder;
        assembly {
            builder := sload(slot)
        }
        // Never 0 once a block is mined: a guard's constructor refuses a registry without a mark.
        if (builder == 2 || block.number <= builder) return block.number == 0 ? 0 : 1;
        return block.number - builder;
    }

    /// @notice A gas price of zero passes, as it does in the real registry, for the sake of `eth_call`.
    function isCredibleBlock() external view returns (bool) {
        return block.number != 0 && (lastCredibleBlock() == block.number || tx.gasprice == 0);
    }

    /// @notice What guards of credible-std 0.7 call. Today's registry no longer has it.
    function isCredibleBlock(uint256 blockNumber) external view returns (bool) {
        return blockNumber != 0 && blockNumber == lastCredibleBlock();
    }
}
