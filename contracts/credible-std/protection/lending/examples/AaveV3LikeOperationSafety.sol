// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {ForkUtils} from "../../../utils/ForkUtils.sol";
import {ILendingProtectionSuite} from "../ILendingProtectionSuite.sol";
import {LendingBaseAssertion} from "../LendingBaseAssertion.sol";
import {AaveV3LikeProtectionSuite} from "./AaveV3LikeHelpers.sol";

/// @title The lending protection for a suite that is handed to it
/// @dev A suite that the constructor creates has no code when Phylax's executor runs the assertion, and `triggers()`
/// cannot reach one on the chain. Inherit `AaveV3LikePoolAssertion` to be your own suite.
abstract contract AaveV3LikeOperationSafetyAssertionBase is LendingBaseAssertion {
    ILendingProtectionSuite internal immutable SUITE;

    constructor(ILendingProtectionSuite suite_) {
        SUITE = suite_;
    }

    function _suite() internal view virtual override returns (ILendingProtectionSuite) {
        return SUITE;
    }

    function _isSecondEdition() internal pure override returns (bool) {
        return true;
    }
}

/// @title The lending protection for a pool of Aave v3 or of a fork, as its own suite
/// @dev Compile it with the optimizer: without it, older compilers take it past the limit on code size.
abstract contract AaveV3LikePoolAssertion is AaveV3LikeOperationSafetyAssertionBase, AaveV3LikeProtectionSuite {
    constructor(
        address pool_,
        address addressesProvider_
    ) AaveV3LikeOperationSafetyAssertionBase(this) AaveV3LikeProtectionSuite(pool_, addressesProvider_) {}

    function _suite() internal view override returns (ILendingProtectionSuite) {
        return this;
    }

    function _viewFailureMessage()
        internal
        pure
        virtual
        override(ForkUtils, AaveV3LikeProtectionSuite)
        returns (string memory)
    {
        return AaveV3LikeProtectionSuite._viewFailureMessage();
    }
}
