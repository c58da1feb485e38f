// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {AaveV3LikeProtectionSuite} from "./AaveV3LikeHelpers.sol";
import {AaveV3LikePoolAssertion} from "./AaveV3LikeOperationSafety.sol";

/// @notice The lending suite for an Aave v3 pool.
contract AaveV3HorizonProtectionSuite is AaveV3LikeProtectionSuite {
    constructor(address pool_, address addressesProvider_) AaveV3LikeProtectionSuite(pool_, addressesProvider_) {}
}

/// @notice Another name for `AaveV3HorizonProtectionSuite`.
contract AaveV3ProtectionSuite is AaveV3HorizonProtectionSuite {
    constructor(address pool_, address addressesProvider_) AaveV3HorizonProtectionSuite(pool_, addressesProvider_) {}
}

/// @notice The lending protection for an Aave v3 pool, ready to register with the pool's proxy as the adopter.
contract AaveV3HorizonOperationSafetyAssertion is AaveV3LikePoolAssertion {
    constructor(address pool_, address addressesProvider_) AaveV3LikePoolAssertion(pool_, addressesProvider_) {}
}

/// @notice Another name for `AaveV3HorizonOperationSafetyAssertion`.
contract AaveV3OperationSafetyAssertion is AaveV3HorizonOperationSafetyAssertion {
    constructor(
        address pool_,
        address addressesProvider_
    ) AaveV3HorizonOperationSafetyAssertion(pool_, addressesProvider_) {}
}

/// @notice The former name of `AaveV3HorizonOperationSafetyAssertion`.
contract AaveV3PostOperationSolvencyAssertion is AaveV3HorizonOperationSafetyAssertion {
    constructor(
        address pool_,
        address addressesProvider_
    ) AaveV3HorizonOperationSafetyAssertion(pool_, addressesProvider_) {}
}
