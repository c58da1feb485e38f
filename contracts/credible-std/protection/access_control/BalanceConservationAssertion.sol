// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {AccessControlBaseAssertion} from "./AccessControlBaseAssertion.sol";

/// @title Some token balances are the same after a transaction as before it
/// @notice A rise counts like a fall. A balance that returns to its start passes.
/// @dev It runs only when the transaction touches the adopter, so it misses tokens that move by an allowance. A trigger
/// on transfers would see those, but would also reject every plain transfer to the adopter.
abstract contract BalanceConservationAssertion is AccessControlBaseAssertion {
    struct ConservedBalance {
        address token;
        address account;
    }

    error BalanceChanged(address token, address account);

    /// @notice Rejects with the first balance that differs.
    function assertBalanceConservation() external view {
        ConservedBalance[] memory balances = _conservedBalances();
        for (uint256 i; i < balances.length; ++i) {
            (address token, address account) = (balances[i].token, balances[i].account);
            if (!ph.conserveBalance(_preTx(), _postTx(), token, account)) revert BalanceChanged(token, account);
        }
    }

    /// @notice The balances to hold still.
    function _conservedBalances() internal view virtual returns (ConservedBalance[] memory balances);

    /// @notice Call this in `triggers()`.
    function _registerBalanceConservationTriggers() internal view {
        registerTxEndTrigger(this.assertBalanceConservation.selector);
    }
}
