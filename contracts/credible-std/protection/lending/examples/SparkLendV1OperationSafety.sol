// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {AaveV3LikeProtectionSuite} from "./AaveV3LikeHelpers.sol";
import {AaveV3LikePoolAssertion} from "./AaveV3LikeOperationSafety.sol";

/// @notice The lending suite for a SparkLend v1 pool, which is a fork of Aave v3.
contract SparkLendV1ProtectionSuite is AaveV3LikeProtectionSuite {
    constructor(address pool_, address addressesProvider_) AaveV3LikeProtectionSuite(pool_, addressesProvider_) {}
}

/// @notice The lending protection for a SparkLend v1 pool, ready to register with the pool's proxy as the adopter.
contract SparkLendV1OperationSafetyAssertion is AaveV3LikePoolAssertion {
    constructor(address pool_, address addressesProvider_) AaveV3LikePoolAssertion(pool_, addressesProvider_) {}
}

/// @notice The former name of `SparkLendV1OperationSafetyAssertion`.
contract SparkLendV1PostOperationSolvencyAssertion is SparkLendV1OperationSafetyAssertion {
    constructor(
        address pool_,
        address addressesProvider_
    ) SparkLendV1OperationSafetyAssertion(pool_, addressesProvider_) {}
}
