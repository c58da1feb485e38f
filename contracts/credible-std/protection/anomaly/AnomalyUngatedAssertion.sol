// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {AnomalyGatedBaseAssertion} from "./AnomalyGatedBaseAssertion.sol";

/// @title No flagged transaction is included
/// @dev Nothing confirms the flag, so each false alarm of the model rejects an honest transaction.
abstract contract AnomalyUngatedAssertion is AnomalyGatedBaseAssertion {
    /// @param firesAt The lowest sensitivity that flags the transaction.
    error AnomalousTransaction(uint8 firesAt);

    /// @notice Runs on a flagged transaction, and always rejects it.
    function assertNotAnomalous() external view {
        revert AnomalousTransaction(ph.anomalyContext(target).firesAt);
    }

    /// @notice Call this in `triggers()`.
    function _registerUngatedTrigger() internal view {
        _registerAnomalyTrigger(this.assertNotAnomalous.selector);
    }
}
