// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../../PhEvm.sol";
import {ERC4626BaseAssertion} from "./ERC4626BaseAssertion.sol";

/// @title A circuit breaker for a vault
/// @notice Limits the net outflow of `asset`, over a rolling window, to a share of what the vault itself held when the
/// window began.
abstract contract ERC4626CumulativeOutflowAssertion is ERC4626BaseAssertion {
    /// @notice The greatest net outflow allowed, in basis points.
    uint256 public immutable outflowThresholdBps;
    /// @notice The length of the window, in seconds.
    uint256 public immutable outflowWindowDuration;

    constructor(uint256 _thresholdBps, uint256 _windowDuration) {
        require(_thresholdBps < 10_000, "ERC4626: invalid outflow threshold");
        require(_windowDuration >= 10 && _windowDuration <= type(uint64).max, "ERC4626: invalid outflow window");
        outflowThresholdBps = _thresholdBps;
        outflowWindowDuration = _windowDuration;
    }

    /// @notice Runs only while the limit is exceeded, and always rejects. Override it to let some transactions through.
    function assertCumulativeOutflow() external virtual {
        _requireVaultIsAdopter();
        revert("ERC4626: cumulative outflow breaker tripped");
    }

    /// @notice Call this in `triggers()`.
    function _registerCumulativeOutflowTriggers() internal view {
        bytes4 fnSelector = this.assertCumulativeOutflow.selector;
        watchCumulativeOutflow(asset, outflowThresholdBps, outflowWindowDuration, fnSelector);
    }
}
