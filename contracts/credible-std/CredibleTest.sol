// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Vm} from "forge-std/Vm.sol";

/// @title forge's cheatcodes, and those that test assertions
interface VmEx is Vm {
    /// @notice Has the next call or creation judged by one assertion function. If the function passes, the call
    /// runs as usual; if not, the call reverts with the function's revert data and changes nothing.
    /// @dev Any call uses the arming up, a getter in the arguments of the intended call too. Only cheatcodes, the
    /// console and mocked calls do not. The call also reverts when it triggers nothing.
    /// @param adopter The contract that the assertion protects.
    /// @param createData The assertion's creation code, followed by its ABI-encoded constructor arguments.
    /// @param fnSelector The assertion function.
    function assertion(address adopter, bytes calldata createData, bytes4 fnSelector) external;

    /// @notice Says how anomalous the next call that `assertion` judges is for `target`.
    /// @dev That call uses up the levels of all targets, whether it passes or not. A level above 10 reverts.
    /// @param firesAt The lowest sensitivity, 1 to 10, that flags the call; 0 when none does.
    function setAnomalyLevel(address target, uint8 firesAt) external;

    /// @notice Sets the assertion that `label` stands for in `validate`, and adds `adopter` to its adopters.
    /// @dev For older suites. Today's pcl has neither this nor `validate`.
    function addAssertion(
        string calldata label,
        address adopter,
        bytes calldata code,
        bytes calldata constructorArgs
    ) external;

    /// @notice Judges a transaction from the caller by every triggered function of the assertion, once for each
    /// adopter, and reverts with "Assertions Reverted" or "Transaction Reverted". Its changes are never kept.
    /// @dev Each function may use 100,000 gas.
    function validate(string calldata label, address to, uint256 value, bytes calldata data) external;
}

/// @title The base of a Solidity test of assertions
/// @notice Inherit it beside forge-std's `Test`, and run the tests with `npx hardhat credible test`.
contract CredibleTest {
    /// @notice The same address as `vm`.
    VmEx public constant cl = VmEx(0x7109709ECfa91a80626fF3989D68f67F5b1DD12D);
}
