// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {console, stdStorage, StdStorage, Test, Vm} from "forge-std/Test.sol";
import {Vault} from "../../src/Vault.sol";
import {Router} from "../../src/Router.sol";

contract Token {
    uint256 public totalSupply = 100;
    mapping(address => uint256) public balanceOf;

    event Minted(address indexed to, uint256 amount);

    function mint(address to, uint256 amount) external {
        balanceOf[to] += amount;
        emit Minted(to, amount);
        require(amount < 1000, "too much");
    }
}

contract Proxy {
    address private immutable logic = address(new Token());

    fallback(bytes calldata input) external returns (bytes memory output) {
        (, output) = logic.delegatecall(input);
    }
}

/// Every test here has the same status and logs under forge. Those named test_fails_* fail under both.
contract RecordingTest is Test {
    using stdStorage for StdStorage;

    Vault private vault = new Vault();
    Router private router = new Router();
    Token private token = new Token();
    bytes private setTotal = abi.encodePacked(Vault.setTotal.selector);

    function logAccesses(address target) private {
        (bytes32[] memory reads, bytes32[] memory writes) = vm.accesses(target);
        console.log(vm.toString(abi.encodePacked(reads)), vm.toString(abi.encodePacked(writes)));
    }

    function logRecorded() private {
        console.log(vm.toString(abi.encode(vm.getRecordedLogs())));
    }

    function test_record() public {
        vault.total();
        logAccesses(address(vault));
        vm.record();
        vault.deposit{value: 1}();
        vault.total();
        vm.load(address(vault), bytes32(uint256(7)));
        vm.store(address(vault), bytes32(uint256(8)), 0);
        try token.mint(address(1), 1000) {} catch {}
        logAccesses(address(vault));
        logAccesses(address(vault));
        logAccesses(address(token));
        vm.record();
        vault.setTotal(1);
        vm.stopRecord();
        vault.total();
        logAccesses(address(vault));
    }

    function test_stdstore() public {
        stdstore.target(address(vault)).sig("balanceOf(address)").with_key(address(9)).checked_write(42);
        assertEq(vault.balanceOf(address(9)), 42);
    }

    function test_dealTokens() public {
        deal(address(token), address(9), 7, true);
        assertEq(token.balanceOf(address(9)), 7);
        assertEq(token.totalSupply(), 107);
        Token proxied = Token(address(new Proxy()));
        deal(address(proxied), address(9), 8);
        assertEq(proxied.balanceOf(address(9)), 8);
    }

    function test_recordLogs() public {
        token.mint(address(1), 1);
        logRecorded();
        vm.recordLogs();
        vault.deposit{value: 2}();
        try token.mint(address(1), 1000) {} catch {}
        logRecorded();
        token.mint(address(2), 3);
        Vm.Log[] memory logs = vm.getRecordedLogs();
        assertEq(logs.length, 1);
        assertEq(logs[0].emitter, address(token));
        token.mint(address(2), 4);
        vm.recordLogs();
        logRecorded();
    }

    function test_expectCall() public {
        vm.expectCall(address(vault), abi.encodeCall(Vault.setTotal, 2));
        vm.expectCall(address(vault), setTotal, 2);
        vm.expectCall(address(vault), abi.encodeCall(Vault.setTotal, 3), 0);
        vm.expectCall(address(vault), abi.encodeCall(vault.total, ()));
        router.setTotals(vault, 1, 2);
        vault.total();
        vault.total();
    }

    function test_expectCall_valueAndGas() public {
        vm.expectCall(address(vault), 5, 90_000, abi.encodeCall(Vault.deposit, ()), 1);
        vm.expectCallMinGas(address(vault), 0, 40_000, setTotal, 1);
        vault.deposit{value: 5, gas: 90_000}();
        vault.deposit{value: 5, gas: 90_001}();
        vault.setTotal{gas: 40_000}(1);
        vault.setTotal{gas: 39_999}(1);
    }

    function test_expectCall_mockedRevertedOrDelegated() public {
        Token proxied = Token(address(new Proxy()));
        vm.expectCall(firstCreationOf(address(proxied)), "", 1);
        vm.expectCall(address(vault), "", 2);
        vm.mockCall(address(vault), setTotal, "");
        vault.setTotal(1);
        try vault.fail(0) {} catch {}
        proxied.totalSupply();
    }

    function firstCreationOf(address deployer) private pure returns (address) {
        return address(uint160(uint256(keccak256(abi.encodePacked(hex"d694", deployer, hex"01")))));
    }

    function test_fails_expectCall_madeEarlier() public {
        vault.setTotal(1);
        vm.expectCall(address(vault), setTotal);
    }

    function test_fails_expectCall_repeated() public {
        vm.expectCall(address(vault), setTotal);
        vm.expectCall(address(vault), setTotal);
        vault.setTotal(1);
    }

    function test_fails_expectCall_tooMany() public {
        vm.expectCall(address(vault), setTotal, 1);
        router.setTotals(vault, 1, 2);
    }

    function test_fails_expectCall_otherValue() public {
        vm.expectCallMinGas(address(vault), 5, 1000, "");
        vault.deposit{value: 4}();
    }

    function test_fails_expectCall_countedTwice() public {
        vm.expectCall(address(vault), setTotal, 1);
        vm.expectCall(address(vault), setTotal, 1);
    }

    function test_fails_expectCall_uncountedAfterCounted() public {
        vm.expectCall(address(vault), setTotal, 1);
        vm.expectCall(address(vault), setTotal);
    }

    function test_fails_expectCall_thenRevert() public {
        vm.expectCall(address(vault), setTotal);
        vault.fail(0);
    }
}
