// SPDX-License-Identifier: MIT
pragma solidity ^0.8.10;

import "@safe-global/safe-contracts/contracts/Safe.sol";
import "@safe-global/safe-contracts/contracts/proxies/SafeProxy.sol";
import "@safe-global/safe-contracts/contracts/libraries/SignMessageLib.sol";
