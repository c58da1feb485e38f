// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

// With `credible: { library: 2 }`, v2/LendingEdition.sol takes the place of this file.

uint8 constant LENDING_EDITION = 1;
string constant LENDING_READ_FAILURE = "lending suite: a read of the protocol failed";
