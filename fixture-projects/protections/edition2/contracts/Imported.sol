// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

// Hardhat writes artifacts only for what a project imports.
import {AnomalyCompositeAssertion} from "credible-std/protection/anomaly/AnomalyCompositeAssertion.sol";
import {SparkLendV1OperationSafetyAssertion} from "credible-std/protection/lending/examples/SparkLendV1OperationSafety.sol";
import {SafeConfigLockAssertion} from "credible-std/protection/safe/SafeConfigLockAssertion.sol";
import {SafeTxShapeAssertion} from "credible-std/protection/safe/SafeTxShapeAssertion.sol";
import {MetaMorphoVaultAssertion} from "credible-std/protection/vault/examples/MetaMorphoVaultAssertion.sol";

import {FaultyPool} from "../../contracts/FaultyPool.sol";
import {Sequence} from "../../contracts/Sequence.sol";
