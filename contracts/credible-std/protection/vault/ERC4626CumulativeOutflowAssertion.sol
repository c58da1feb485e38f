// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../PhEvm.sol";
import {ERC4626BaseAssertion} from "./ERC4626BaseAssertion.sol";

/// @title A circuit breaker for a vault
/// @notice Rejects a transaction that leaves the net outflow of the asset, over a rolling window, above a share of what
/// the vault held when the window began. Splitting a drain over many transactions does not get past it.
/// @dev Requires an override of `_declaredAsset()`. It measures against the tokens that the vault itself holds.
abstract contract ERC4626CumulativeOutflowAssertion is ERC4626BaseAssertion {
    /// @notice The greatest net outflow allowed, in basis points.
    uint256 public immutable outflowThresholdBps;
    /// @notice The length of the window, in seconds.
    uint256 public immutable outflowWindowDuration;

    error ERC4626OutflowLimitExceeded(uint256 netOutflow, uint256 balanceAtWindowStart, uint256 thresholdBps);

    constructor(uint256 _thresholdBps, uint256 _windowDuration) {
        outflowThresholdBps = _thresholdBps;
        outflowWindowDuration = _windowDuration;
    }

    /// @notice Runs only while the limit is exceeded, and always rejects. Override it to let some transactions through.
    function assertCumulativeOutflow() external virtual {
        PhEvm.OutflowContext memory flow = ph.outflowContext();
        revert ERC4626OutflowLimitExceeded(flow.cumulativeOutflow, flow.tvlSnapshot, outflowThresholdBps);
    }

    /// @notice Call this in `triggers()`.
    function _registerCumulativeOutflowTriggers() internal view {
        address token = _declaredAsset();
        require(token != address(0), "The outflow breaker must know its token: override _declaredAsset()");
        watchCumulativeOutflow(
            token,
            outflowThresholdBps,
            outflowWindowDuration,
            this.assertCumulativeOutflow.selector
        );
    }
}
