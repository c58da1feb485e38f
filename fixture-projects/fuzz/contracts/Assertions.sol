// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Assertion} from "credible-std/Assertion.sol";
import {ERC4626AssetFlowAssertion} from "credible-std/protection/vault/ERC4626AssetFlowAssertion.sol";
import {ERC4626BaseAssertion} from "credible-std/protection/vault/ERC4626BaseAssertion.sol";
import {ERC4626CumulativeOutflowAssertion} from "credible-std/protection/vault/ERC4626CumulativeOutflowAssertion.sol";
import {ERC4626PreviewAssertion} from "credible-std/protection/vault/ERC4626PreviewAssertion.sol";
import {ERC4626SharePriceAssertion} from "credible-std/protection/vault/ERC4626SharePriceAssertion.sol";

import {Lender, Puzzles, Treasury} from "./Flawed.sol";

contract FairLoans is Assertion {
    function triggers() external view override {
        registerCallTrigger(this.paysWhatIsOwed.selector, Lender.borrow.selector);
    }

    function paysWhatIsOwed() external {
        Lender lender = Lender(ph.getAssertionAdopter());
        address borrower = ph.getCallInputs(address(lender), Lender.borrow.selector)[0].caller;
        ph.forkPreTx();
        uint256 before = surplus(lender, borrower);
        ph.forkPostTx();
        require(surplus(lender, borrower) >= before, "Paid more than the debt");
    }

    function surplus(Lender lender, address borrower) private view returns (uint256) {
        return lender.token().balanceOf(address(lender)) + lender.debt(borrower) - lender.collateral(borrower);
    }
}

contract Solvent is Assertion {
    function triggers() external view override {
        registerBalanceChangeTrigger(this.coversDeposits.selector);
    }

    function coversDeposits() external view {
        address treasury = ph.getAssertionAdopter();
        require(treasury.balance >= Treasury(treasury).owed(), "Insolvent");
    }
}

contract Untripped is Assertion {
    function triggers() external view override {
        registerCallTrigger(this.holds.selector);
    }

    function holds() external view {
        require(!Puzzles(payable(ph.getAssertionAdopter())).tripped(), "Tripped");
    }
}

/// Never fails, but costs more with every tick.
contract Thorough is Assertion {
    function triggers() external view override {
        registerCallTrigger(this.walks.selector);
    }

    function walks() external view {
        uint256 until = gasleft() - 80_000 * Puzzles(payable(ph.getAssertionAdopter())).count();
        // A cold slot costs much gas and little time.
        for (uint256 slot = 1; gasleft() > until; slot++) {
            assembly {
                mstore(0, sload(slot))
            }
        }
    }
}

contract VaultProtection is ERC4626SharePriceAssertion, ERC4626PreviewAssertion, ERC4626AssetFlowAssertion {
    address private immutable token;

    constructor(address vault_, address asset_) ERC4626BaseAssertion(vault_) ERC4626SharePriceAssertion(0) {
        token = asset_;
    }

    function triggers() external view override {
        _registerSharePriceTriggers();
        _registerPreviewTriggers();
        _registerAssetFlowTriggers();
    }

    function _declaredAsset() internal view override returns (address) {
        return token;
    }
}

/// A tenth of the assets may leave in a day.
contract VaultBreaker is ERC4626CumulativeOutflowAssertion {
    address private immutable token;

    constructor(
        address vault_,
        address asset_
    ) ERC4626BaseAssertion(vault_) ERC4626CumulativeOutflowAssertion(1_000, 24 hours) {
        token = asset_;
    }

    function triggers() external view override {
        _registerCumulativeOutflowTriggers();
    }

    function _declaredAsset() internal view override returns (address) {
        return token;
    }
}
