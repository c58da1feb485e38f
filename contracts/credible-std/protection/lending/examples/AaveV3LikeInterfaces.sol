// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

// Aave v3's declarations, under the names that the suites of its forks use.
import {
    AaveV3Types as AaveV3LikeTypes,
    IAaveV3AddressesProviderLike as IAaveV3LikeAddressesProvider,
    IAaveV3OracleLike as IAaveV3LikeOracle,
    IAaveV3PoolLike as IAaveV3LikePool,
    IERC20MetadataLike
} from "../AaveV3Interfaces.sol";
