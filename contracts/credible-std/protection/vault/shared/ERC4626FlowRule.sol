// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../../PhEvm.sol";

/// @title The two sides of the asset-flow comparison, for both editions
/// @dev `signed` converts an amount, and reverts with the edition's error on one that does not fit.
library ERC4626FlowRule {
    /// @notice By how much a total rose; negative if it fell.
    function change(
        uint256 start,
        uint256 end,
        function(uint256) internal pure returns (int256) signed
    ) internal pure returns (int256) {
        return end >= start ? signed(end - start) : -signed(start - end);
    }

    /// @notice What the transfers moved to `holder`, less what they moved away.
    function netInflow(
        PhEvm.Erc20TransferData[] memory transfers,
        address holder,
        function(uint256) internal pure returns (int256) signed
    ) internal pure returns (int256 net) {
        for (uint256 i; i < transfers.length; ++i) {
            if (transfers[i].to == holder) net += signed(transfers[i].value);
            if (transfers[i].from == holder) net -= signed(transfers[i].value);
        }
    }
}
