// SPDX-License-Identifier: MIT
pragma solidity ^0.8.10;

import "@aave/core-v3/contracts/misc/AaveOracle.sol";
import "@aave/core-v3/contracts/misc/AaveProtocolDataProvider.sol";
import "@aave/core-v3/contracts/mocks/flashloan/MockFlashLoanReceiver.sol";
import "@aave/core-v3/contracts/mocks/flashloan/MockSimpleFlashLoanReceiver.sol";
import "@aave/core-v3/contracts/mocks/oracle/PriceOracle.sol";
import "@aave/core-v3/contracts/mocks/tokens/MintableERC20.sol";
import "@aave/core-v3/contracts/protocol/configuration/ACLManager.sol";
import "@aave/core-v3/contracts/protocol/configuration/PoolAddressesProvider.sol";
import "@aave/core-v3/contracts/protocol/configuration/PoolAddressesProviderRegistry.sol";
import "@aave/core-v3/contracts/protocol/configuration/PriceOracleSentinel.sol";
import "@aave/core-v3/contracts/protocol/pool/DefaultReserveInterestRateStrategy.sol";
import "@aave/core-v3/contracts/protocol/pool/Pool.sol";
import "@aave/core-v3/contracts/protocol/pool/PoolConfigurator.sol";
import "@aave/core-v3/contracts/protocol/tokenization/AToken.sol";
import "@aave/core-v3/contracts/protocol/tokenization/StableDebtToken.sol";
import "@aave/core-v3/contracts/protocol/tokenization/VariableDebtToken.sol";
