// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {AnomalyGatedBaseAssertion} from "./AnomalyGatedBaseAssertion.sol";

/// @title A flagged transaction may not drain a token
abstract contract AnomalyGatedOutflowAssertion is AnomalyGatedBaseAssertion {
    address internal immutable outflowTarget;
    address internal immutable outflowToken;
    uint256 internal immutable outflowFracBps;

    error AnomalousOutflow();

    /// @param _fracBps The least net outflow that counts, from 1 to 10,000 basis points of the balance before.
    constructor(address _outflowTarget, address _token, uint256 _fracBps) {
        _requireDrainSettings(_outflowTarget, _token, _fracBps);
        outflowTarget = _outflowTarget;
        outflowToken = _token;
        outflowFracBps = _fracBps;
    }

    /// @notice Runs on a flagged transaction, and rejects it if `_outflowCorroborates()`.
    function assertAnomalousOutflow() external view {
        if (_outflowCorroborates()) revert AnomalousOutflow();
    }

    /// @notice Call this in `triggers()`.
    function _registerOutflowTrigger() internal view {
        _registerAnomalyTrigger(this.assertAnomalousOutflow.selector);
    }

    /// @notice Whether the transaction did that damage. Override it to use a test of your own.
    function _outflowCorroborates() internal view virtual returns (bool) {
        return _drains(outflowTarget, outflowToken, outflowFracBps);
    }
}
