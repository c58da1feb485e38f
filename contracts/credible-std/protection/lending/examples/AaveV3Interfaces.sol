// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

// Phylax's path for these declarations.
import "../AaveV3Interfaces.sol";
