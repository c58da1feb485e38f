// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {ForkUtils} from "../../utils/ForkUtils.sol";
import {AaveV3HorizonProtectionSuite} from "./AaveV3ProtectionSuite.sol";
import {ILendingProtectionSuite} from "./ILendingProtectionSuite.sol";
import {LendingBaseAssertion} from "./LendingBaseAssertion.sol";
import {LendingProtectionSuiteBase} from "./LendingProtectionSuiteBase.sol";

/// @title The lending protection for an Aave v3 pool
/// @notice Ready to register, with the pool as both the adopter and the constructor's argument.
/// @dev It is its own suite, because one that the constructor created would have no code in a run. Compile it with the
/// optimizer: without it, older compilers take it past the limit on code size.
contract AaveV3HorizonOperationSafetyAssertion is LendingBaseAssertion, AaveV3HorizonProtectionSuite {
    constructor(address pool_) AaveV3HorizonProtectionSuite(pool_) {}

    function _suite() internal view override returns (ILendingProtectionSuite) {
        return this;
    }

    function _viewFailureMessage()
        internal
        pure
        virtual
        override(ForkUtils, LendingProtectionSuiteBase)
        returns (string memory)
    {
        return LendingProtectionSuiteBase._viewFailureMessage();
    }
}

/// @notice Another name for `AaveV3HorizonOperationSafetyAssertion`.
contract AaveV3OperationSafetyAssertion is AaveV3HorizonOperationSafetyAssertion {
    constructor(address pool_) AaveV3HorizonOperationSafetyAssertion(pool_) {}
}

/// @notice The former name of `AaveV3HorizonOperationSafetyAssertion`.
contract AaveV3PostOperationSolvencyAssertion is AaveV3HorizonOperationSafetyAssertion {
    constructor(address pool_) AaveV3HorizonOperationSafetyAssertion(pool_) {}
}
