// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {AnomalyGatedBaseAssertion} from "./AnomalyGatedBaseAssertion.sol";

/// @title A flagged transaction may not move an oracle's answer
abstract contract AnomalyGatedOracleAssertion is AnomalyGatedBaseAssertion {
    address internal immutable oracle;
    uint256 internal immutable oracleToleranceBps;
    bytes internal oracleQuery;

    error AnomalousOracle();

    /// @param _oracleQuery The calldata of a view whose first word is the price.
    constructor(address _oracle, bytes memory _oracleQuery, uint256 _toleranceBps) {
        _requireOracleSettings(_oracle, _oracleQuery);
        oracle = _oracle;
        oracleQuery = _oracleQuery;
        oracleToleranceBps = _toleranceBps;
    }

    /// @notice Runs on a flagged transaction, and rejects it if `_oracleCorroborates()`.
    function assertAnomalousOracle() external {
        if (_oracleCorroborates()) revert AnomalousOracle();
    }

    /// @notice Call this in `triggers()`.
    function _registerOracleTrigger() internal view {
        _registerAnomalyTrigger(this.assertAnomalousOracle.selector);
    }

    /// @notice Whether the transaction did that damage. Override it to use a test of your own.
    function _oracleCorroborates() internal virtual returns (bool) {
        return _oracleDeviated(oracle, oracleQuery, oracleToleranceBps);
    }
}
