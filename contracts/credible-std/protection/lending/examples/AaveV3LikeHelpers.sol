// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {PhEvm} from "../../../PhEvm.sol";
import {AaveV3HorizonProtectionSuite as AaveV3PoolSuite} from "../AaveV3ProtectionSuite.sol";
import {LENDING_READ_FAILURE} from "../v2/LendingEdition.sol";

/// @title The lending suite for Aave v3 and its forks
/// @dev It decodes a call without reading the pool, so it relies on the rule of edition 2 that excuses an account which
/// was insolvent already.
contract AaveV3LikeProtectionSuite is AaveV3PoolSuite {
    address internal immutable ADDRESSES_PROVIDER;

    /// @param pool_ The pool's proxy, which must also be the adopter.
    /// @param addressesProvider_ Names the price oracle, for `getAccountBalances`.
    constructor(address pool_, address addressesProvider_) AaveV3PoolSuite(pool_) {
        ADDRESSES_PROVIDER = addressesProvider_;
    }

    /// @notice Describes a call to the pool. Giving up any asset, and any change of e-mode, counts as adding risk.
    function decodeOperation(
        TriggeredCall calldata triggered
    ) external pure override returns (OperationContext memory operation) {
        return _decodePoolCall(triggered);
    }

    function _addressesProviderAt(PhEvm.ForkId memory) internal view override returns (address) {
        return ADDRESSES_PROVIDER;
    }

    function _viewFailureMessage() internal pure virtual override returns (string memory) {
        return LENDING_READ_FAILURE;
    }
}
