// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

uint8 constant LENDING_EDITION = 2;
string constant LENDING_READ_FAILURE = "lending suite staticcall failed";
