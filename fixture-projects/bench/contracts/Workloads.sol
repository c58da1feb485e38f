// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {ERC20, IERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC4626} from "@openzeppelin/contracts/token/ERC20/extensions/ERC4626.sol";
import {Assertion, AssertionSpec, PhEvm} from "credible-std/Assertion.sol";
import {AaveV3OperationSafetyAssertion} from "credible-std/protection/lending/AaveV3OperationSafetyAssertion.sol";

contract Token is ERC20("Token", "TKN") {
    constructor() {
        _mint(msg.sender, 1e36);
    }
}

contract Vault is ERC4626 {
    constructor(IERC20 asset) ERC20("Vault", "VLT") ERC4626(asset) {}
}

contract AssetsNeverFall is Assertion {
    function triggers() external view override {
        registerCallTrigger(this.check.selector, ERC4626.deposit.selector);
    }

    function check() external {
        Vault vault = Vault(ph.getAssertionAdopter());
        ph.forkPreTx();
        uint256 before = vault.totalAssets();
        ph.forkPostTx();
        require(vault.totalAssets() >= before, "Assets fell");
    }
}

contract WatchesSelector is Assertion {
    bytes4 private immutable watched;

    constructor(bytes4 selector) {
        watched = selector;
    }

    function triggers() external view override {
        registerCallTrigger(this.check.selector, watched);
    }

    function check() external pure {
        revert("Triggered");
    }
}

contract Ticker {
    uint256 public ticks;

    function tick() external {
        ticks += 1;
    }

    function tickTimes(uint256 count) external {
        for (uint256 i = 0; i < count; i++) this.tick();
    }
}

contract TicksByOne is Assertion {
    constructor() {
        registerAssertionSpec(AssertionSpec.Reshiram);
    }

    function triggers() external view override {
        registerFnCallTrigger(this.check.selector, Ticker.tick.selector);
    }

    function check() external view {
        uint256 id = ph.context().callStart;
        uint256 before = uint256(ph.loadStateAt(0, PhEvm.ForkId(2, id)));
        require(uint256(ph.loadStateAt(0, PhEvm.ForkId(3, id))) == before + 1, "Skipped a tick");
    }
}

contract BuiltForVault is AssetsNeverFall {
    address public immutable vault;

    constructor(address vault_) {
        vault = vault_;
    }
}
