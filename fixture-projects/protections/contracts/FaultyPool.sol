// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {AaveV3Types, IAaveV3PoolLike, IERC20MetadataLike} from "credible-std/protection/lending/AaveV3Interfaces.sol";

interface IReserveToken {
    function burn(address from, address receiver, uint256 amount, uint256 index) external;
    function mint(address user, address onBehalfOf, uint256 amount, uint256 index) external;
    function transferUnderlyingTo(address target, uint256 amount) external;
    function transferFrom(address from, address to, uint256 amount) external;
}

/// An upgrade for the proxy of an Aave v3 pool. It breaks some functions, and leaves the rest to the real pool.
contract FaultyPool {
    /// Where Aave's `PoolStorage` keeps the configuration and the e-mode of each user.
    uint256 private constant USER_CONFIGURATIONS = 53;
    uint256 private constant USER_E_MODES = 56;

    address private immutable realPool;
    /// What a liquidation takes from the liquidator, and gives to them, beyond the real one.
    uint256 private immutable extraRepaid;
    uint256 private immutable extraSeized;

    constructor(address realPool_, uint256 extraRepaid_, uint256 extraSeized_) {
        (realPool, extraRepaid, extraSeized) = (realPool_, extraRepaid_, extraSeized_);
    }

    fallback(bytes calldata input) external returns (bytes memory) {
        return _delegate(input);
    }

    function initialize(address) external {}

    /// Checks the collateral for one unit, and lends the rest unchecked.
    function borrow(address asset, uint256 amount, uint256 mode, uint16, address onBehalfOf) external {
        _delegate(abi.encodeCall(IAaveV3PoolLike.borrow, (asset, 1, mode, 0, onBehalfOf)));
        AaveV3Types.ReserveDataLegacy memory reserve = _reserve(asset);
        IReserveToken(reserve.variableDebtTokenAddress).mint(
            msg.sender,
            onBehalfOf,
            amount - 1,
            reserve.variableBorrowIndex
        );
        IReserveToken(reserve.aTokenAddress).transferUnderlyingTo(msg.sender, amount - 1);
    }

    /// Pays any amount without a look at the health factor, and reports only the part that aTokens covered.
    function withdraw(address asset, uint256 amount, address to) external returns (uint256 covered) {
        AaveV3Types.ReserveDataLegacy memory reserve = _reserve(asset);
        covered = IERC20MetadataLike(reserve.aTokenAddress).balanceOf(msg.sender);
        if (covered > amount) covered = amount;
        IReserveToken(reserve.aTokenAddress).burn(msg.sender, to, covered, reserve.liquidityIndex);
        IReserveToken(reserve.aTokenAddress).transferUnderlyingTo(to, amount - covered);
    }

    function liquidationCall(address collateral, address debt, address, uint256, bool) external {
        _delegate(msg.data);
        IReserveToken(debt).transferFrom(msg.sender, _reserve(debt).aTokenAddress, extraRepaid);
        IReserveToken(_reserve(collateral).aTokenAddress).transferUnderlyingTo(msg.sender, extraSeized);
    }

    /// Disables the collateral without a look at the health factor.
    function setUserUseReserveAsCollateral(address asset, bool) external {
        bytes32 slot = keccak256(abi.encode(msg.sender, USER_CONFIGURATIONS));
        uint256 bit = 1 << (2 * _reserve(asset).id + 1);
        assembly {
            sstore(slot, and(sload(slot), not(bit)))
        }
    }

    /// Books the last asset as debt without a look at the collateral.
    function flashLoan(
        address,
        address[] memory assets,
        uint256[] memory amounts,
        uint256[] memory,
        address onBehalfOf,
        bytes memory,
        uint16
    ) external {
        uint256 last = assets.length - 1;
        AaveV3Types.ReserveDataLegacy memory reserve = _reserve(assets[last]);
        IReserveToken debtToken = IReserveToken(reserve.variableDebtTokenAddress);
        debtToken.mint(msg.sender, onBehalfOf, amounts[last], reserve.variableBorrowIndex);
    }

    /// Changes the e-mode without a look at the health factor.
    function setUserEMode(uint8 category) external {
        bytes32 slot = keccak256(abi.encode(msg.sender, USER_E_MODES));
        assembly {
            sstore(slot, category)
        }
    }

    /// Accepts every transfer of aTokens.
    function finalizeTransfer(address, address, address, uint256, uint256, uint256) external {}

    function _reserve(address asset) private view returns (AaveV3Types.ReserveDataLegacy memory) {
        return IAaveV3PoolLike(address(this)).getReserveData(asset);
    }

    function _delegate(bytes memory input) private returns (bytes memory output) {
        bool ok;
        (ok, output) = realPool.delegatecall(input);
        if (!ok) {
            assembly {
                revert(add(output, 32), mload(output))
            }
        }
    }
}
