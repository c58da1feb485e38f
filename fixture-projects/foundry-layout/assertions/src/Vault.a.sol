// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

// Vault.sol and credible-std are each reached under two names, as is usual in Foundry projects.
import {Assertion} from "credible-std/Assertion.sol";
import {console} from "../../lib/credible-std/src/Console.sol";
import {PhEvm} from "../../lib/credible-std/src/PhEvm.sol";
import {Vault} from "protocol/Vault.sol";

contract VaultAssertion is Assertion {
    uint256 private runs;

    error Insolvent(uint256 total);

    function triggers() external view override {
        registerCallTrigger(this.solvent.selector);
        registerCallTrigger(this.halts.selector);
        registerCallTrigger(this.loops.selector);
        registerCallTrigger(this.dearAndWrong.selector);
        registerCallTrigger(this.firstRun.selector);
        registerCallTrigger(this.describes.selector);
        registerCallTrigger(this.never.selector, Vault.setTotal.selector);
        registerBalanceChangeTrigger(this.noEther.selector);
        registerFnCallTrigger(this.eachTotalSmall.selector, Vault.setTotal.selector);
    }

    function solvent() external {
        Vault vault = Vault(payable(ph.getAssertionAdopter()));
        console.log("checking the books");
        if (vault.total() > address(vault).balance) revert Insolvent(vault.total());
    }

    function never() external pure {
        revert("never");
    }

    function noEther() external pure {
        revert("no ether");
    }

    function halts() external pure {
        assembly {
            invalid()
        }
    }

    /// Runs out of gas in one step, by asking for too much memory.
    function loops() external pure {
        assembly {
            mstore(0xffffffff, 1)
        }
    }

    function dearAndWrong() external pure {
        assembly {
            mstore(500000, 1)
        }
        revert("wrong");
    }

    function firstRun() external {
        require(runs++ == 0, "remembered");
    }

    function describes() external view {
        PhEvm.TxObject memory sent = ph.getTxObject();
        revert(
            string(
                abi.encode(sent.from, sent.to, sent.value, sent.gas_limit, block.timestamp, block.number, block.chainid)
            )
        );
    }

    function eachTotalSmall() external view {
        bytes memory input = ph.callinputAt(ph.context().callStart);
        require(uint8(input[35]) < 100, "total too large");
    }
}

/// Spends gas on as many bytes of memory as its constructor is told.
contract DearAssertion is Assertion {
    uint256 private immutable size;

    constructor(uint256 size_) {
        size = size_;
    }

    function triggers() external view override {
        registerCallTrigger(this.check.selector);
    }

    function check() external view {
        uint256 offset = size;
        assembly {
            mstore(offset, 1)
        }
    }
}

contract ChainReader is Assertion {
    constructor(Vault vault) {
        vault.total();
    }

    function triggers() external view override {}
}

contract Triggerless is Assertion {
    function triggers() external view override {}
}

contract AnomalyWatcher is Assertion {
    address private immutable target;

    constructor(address target_) {
        target = target_;
    }

    function triggers() external view override {
        watchAnomaly(target, this.refuse.selector, 5);
    }

    function refuse() external pure {
        revert("anomalous");
    }
}
