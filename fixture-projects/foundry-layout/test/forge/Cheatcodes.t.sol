// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {console, stdError, Test} from "forge-std/Test.sol";
import {Vault} from "../../src/Vault.sol";
import {Doubling} from "../../src/Router.sol";

contract Probe {
    address public creator = msg.sender;

    event Noted(uint256 indexed a, uint256 indexed b, uint256 c);

    function who() external payable returns (address, address) {
        return (msg.sender, tx.origin);
    }

    function self() external view returns (address, address) {
        return (address(this), msg.sender);
    }

    function ask(Probe other) external returns (address, address) {
        return other.who();
    }

    function relay(Vault vault, uint256 how) external view {
        vault.fail(how);
    }

    function create() external {
        new Stillborn();
    }

    function note(uint256 times) external {
        for (uint256 i; i < times; i++) emit Noted(1, 2, 3);
        emit Noted(4, 5, 6);
    }
}

contract Stillborn {
    constructor() {
        revert("stillborn");
    }
}

/// Every test here has the same status and logs under forge. Those named test_fails_* fail under both.
contract CheatcodesTest is Test {
    Vault private vault;
    Probe private probe;
    address private alice = makeAddr("alice");
    uint256 private counter;

    event Noted(uint256 indexed a, uint256 indexed b, uint256 c);

    function setUp() public {
        vault = new Vault();
        probe = new Probe();
        console.log("set up");
    }

    function logWho() private {
        (address sender, address origin) = probe.who();
        console.log(sender, origin, tx.origin);
    }

    function logCall(address target, uint256 value, bytes memory data) private {
        (bool ok, bytes memory output) = target.call{value: value}(data);
        console.log(ok, vm.toString(output));
    }

    function test_defaults() public view {
        console.log(msg.sender, tx.origin, address(this), address(vault));
        console.log(address(this).balance, msg.sender.balance, block.chainid, block.number);
        console.log(block.timestamp, block.basefee, block.gaslimit, tx.gasprice);
        console.log(block.coinbase, block.prevrandao, vm.getNonce(address(this)), alice);
        console.log(vm.getLabel(alice), vm.getLabel(address(0xabcdef)), Doubling.double(4));
    }

    function test_isolationA() public {
        assertEq(counter++ + vault.deposit{value: 1}() + block.timestamp, 2);
        vm.warp(9);
        vm.startPrank(alice);
    }

    function test_isolationB() public {
        test_isolationA();
        logWho();
    }

    function test_block() public {
        vm.warp(100);
        skip(20);
        vm.roll(300);
        vm.fee(7);
        vm.chainId(10);
        vm.coinbase(alice);
        vm.prevrandao(bytes32(uint256(5)));
        vm.txGasPrice(11);
        console.log(block.timestamp, vm.getBlockTimestamp(), block.number, vm.getBlockNumber());
        console.log(block.basefee, block.chainid, block.coinbase, block.prevrandao);
        console.log(tx.gasprice, uint256(blockhash(299)), uint256(blockhash(1)));
    }

    function test_accounts() public {
        vm.deal(alice, 5);
        vm.etch(alice, address(vault).code);
        vm.store(alice, 0, bytes32(uint256(6)));
        console.log(alice.balance, Vault(payable(alice)).total(), uint256(vm.load(alice, 0)));
    }

    function test_fails_etchPrecompile() public {
        vm.etch(address(0x12), hex"00");
        vm.etch(address(0x11), hex"00");
    }

    function test_fails_storePrecompile() public {
        vm.store(address(0x100), 0, "value");
    }

    function test_fails_etchBrokenDelegation() public {
        vm.etch(alice, abi.encodePacked(hex"ef0100", vault));
        console.log(Vault(payable(alice)).total());
        vm.etch(alice, hex"ef0100");
        Vault(payable(alice)).total();
    }

    function test_logs() public {
        console.log("%s has %d", "alice", 2 ** 200);
        console.logBytes(hex"00ff");
        console.logInt(-3);
        emit log("plain");
        emit log_named_uint("count", 3);
        emit log_named_address("who", alice);
        emit log_named_decimal_uint("price", 1500, 3);
        emit log_named_bytes32("word", "a");
    }

    function test_prank() public {
        vm.prank(alice);
        console.log("the console leaves a prank alone");
        logWho();
        logWho();
        vm.prank(alice, address(0xb0b));
        logWho();
        Probe other = new Probe();
        vm.prank(alice, address(0xb0b));
        (address sender, address origin) = probe.ask(other);
        console.log(sender, origin);
    }

    function test_startPrank() public {
        vm.stopPrank();
        vm.startPrank(alice, address(0xb0b));
        logWho();
        logWho();
        vm.startPrank(address(0xca7));
        logWho();
        vm.stopPrank();
        logWho();
    }

    function test_prankPaysTheValue() public {
        vm.deal(address(this), 0);
        hoax(alice, 5);
        vault.deposit{value: 3}();
        vm.prank(alice);
        logCall(address(vault), 3, "");
        console.log(alice.balance, address(this).balance, vault.balanceOf(alice));
    }

    function test_prankCreates() public {
        vm.prank(alice);
        Probe first = new Probe();
        vm.prank(alice);
        Probe second = new Probe{salt: "salt"}();
        console.log(address(first), first.creator(), second.creator(), address(new Probe()));
        console.log(vm.getNonce(alice), vm.getNonce(address(this)));
    }

    function test_prankDelegates() public {
        vm.prank(address(vault), true);
        (, bytes memory output) = address(probe).delegatecall(abi.encodeCall(probe.self, ()));
        console.logBytes(output);
        vm.prank(alice);
        (, output) = address(probe).delegatecall(abi.encodeCall(probe.self, ()));
        console.logBytes(output);
        logWho();
    }

    function test_fails_prankTwice() public {
        vm.prank(alice);
        vm.prank(alice);
    }

    function test_fails_prankInsideStartPrank() public {
        vm.startPrank(alice);
        probe.who();
        vm.prank(alice);
    }

    function test_mocks() public {
        vm.deal(address(this), 10);
        vm.mockCall(address(vault), vault.balanceOf.selector, hex"01");
        vm.mockCall(address(vault), abi.encodeCall(vault.balanceOf, (alice)), hex"02");
        vm.mockCall(address(vault), 5, abi.encodeCall(vault.deposit, ()), hex"03");
        vm.mockCallRevert(alice, bytes(""), hex"04");
        logCall(address(vault), 0, abi.encodeCall(vault.balanceOf, (address(1))));
        logCall(address(vault), 0, abi.encodeCall(vault.balanceOf, (alice)));
        logCall(address(vault), 5, abi.encodeCall(vault.deposit, ()));
        logCall(address(vault), 4, abi.encodeCall(vault.deposit, ()));
        logCall(alice, 0, hex"1234");
        console.log(address(vault).balance, alice.code.length);
        vm.prank(alice);
        logCall(alice, 0, "");
        logWho();
        vm.expectRevert(bytes(hex"04"));
        Vault(payable(alice)).total();
        vm.clearMockedCalls();
        logCall(address(vault), 0, abi.encodeCall(vault.balanceOf, (alice)));
    }

    function test_expectRevert() public {
        vm.expectRevert();
        vault.fail(2);
        vm.expectRevert("vault says no");
        vault.fail(0);
        vm.expectRevert(abi.encodeWithSignature("Error(string)", "vault says no"));
        vault.fail(0);
        vm.expectRevert(abi.encodeWithSelector(Vault.TooMuch.selector, 7));
        vault.fail(1);
        vm.expectPartialRevert(Vault.TooMuch.selector);
        vault.fail(1);
        vm.expectRevert(stdError.assertionError);
        vault.fail(3);
        vm.expectRevert(bytes(""));
        vault.fail{gas: 50_000}(4);
        vm.expectRevert(address(vault));
        probe.relay(vault, 0);
        vm.expectRevert(uint64(2));
        vault.fail(0);
        vault.fail(1);
        vm.expectRevert(uint64(0));
        vault.total();
        vm.expectRevert("stillborn");
        console.log(address(new Stillborn()), vm.getNonce(address(this)));
        vm.expectRevert();
        (bool ok, bytes memory output) = address(vault).call(abi.encodeCall(vault.fail, (0)));
        console.log(ok, output.length);
    }

    function test_expectedMessageMayBeWrapped() public {
        vm.mockCallRevert(alice, bytes(""), "bare");
        vm.expectRevert(abi.encodeWithSignature("Error(string)", "bare"));
        Vault(payable(alice)).total();
        vm.expectRevert(abi.encodeWithSignature("CheatcodeError(string)", "vault says no"));
        vault.fail(0);
    }

    function test_creatorIsTheReverter() public {
        vm.expectRevert(address(probe));
        probe.create();
    }

    function test_fails_otherCreation() public {
        vm.expectRevert(address(probe));
        new Stillborn();
    }

    function test_fails_noRevert() public {
        vm.expectRevert();
        vault.total();
    }

    function test_fails_noCall() public {
        vm.expectRevert();
    }

    function test_fails_revertInTheTestItself() public {
        vm.expectRevert();
        revert("here");
    }

    function test_fails_otherReason() public {
        vm.expectRevert("another");
        vault.fail(0);
    }

    function test_fails_selectorAlone() public {
        vm.expectRevert(Vault.TooMuch.selector);
        vault.fail(1);
    }

    function test_fails_withoutData() public {
        vm.expectRevert("vault says no");
        vault.fail(2);
    }

    function test_fails_otherReverter() public {
        vm.expectRevert(address(probe));
        probe.relay(vault, 0);
    }

    function test_fails_tooFewReverts() public {
        vm.expectRevert(uint64(2));
        vault.fail(0);
    }

    function test_fails_revertAgainstCountZero() public {
        vm.expectRevert(uint64(0));
        vault.fail(2);
    }

    function test_fails_expectRevertTwice() public {
        vm.expectRevert();
        vm.expectRevert();
    }

    function test_expectEmit() public {
        vm.expectEmit();
        emit Noted(1, 2, 3);
        vm.expectEmit(true, false, false, false, address(probe));
        emit Noted(4, 0, 0);
        vault.total();
        probe.note(2);
        vm.expectEmit(uint64(2));
        emit Noted(1, 2, 3);
        probe.note(2);
        vm.expectEmit(uint64(0));
        emit Noted(1, 2, 3);
        probe.note(0);
    }

    function test_moreEventsThanCounted() public {
        vm.expectEmit(uint64(2));
        emit Noted(1, 2, 3);
        probe.note(3);
    }

    function test_fails_emitOtherData() public {
        vm.expectEmit();
        emit Noted(4, 5, 7);
        probe.note(0);
    }

    function test_fails_emitOtherTopic() public {
        vm.expectEmit(false, true, false, false);
        emit Noted(4, 0, 6);
        probe.note(0);
    }

    function test_fails_emitOtherEmitter() public {
        vm.expectEmit(alice);
        emit Noted(4, 5, 6);
        probe.note(0);
    }

    function test_fails_emitOutOfOrder() public {
        vm.expectEmit();
        emit Noted(4, 5, 6);
        vm.expectEmit();
        emit Noted(1, 2, 3);
        probe.note(1);
    }

    function test_fails_emitTooFew() public {
        vm.expectEmit(uint64(3));
        emit Noted(1, 2, 3);
        probe.note(2);
    }

    function test_fails_emitAgainstCountZero() public {
        vm.expectEmit(uint64(0));
        emit Noted(1, 2, 3);
        probe.note(1);
    }

    function test_fails_emitInALaterCall() public {
        vm.expectEmit();
        emit Noted(4, 5, 6);
        probe.who();
        probe.note(0);
    }

    function test_fails_noCallAfterExpectEmit() public {
        vm.expectEmit();
        emit Noted(4, 5, 6);
    }

    function test_snapshots() public {
        vault.deposit{value: 1}();
        uint256 first = vm.snapshotState();
        vault.deposit{value: 2}();
        Probe later = new Probe();
        counter = 5;
        vm.warp(50);
        uint256 second = vm.snapshot();
        console.log(first, second, vm.revertToState(first), vm.revertToState(9));
        console.log(vault.total(), address(vault).balance, counter, block.timestamp);
        console.log(address(later).code.length, vm.revertToStateAndDelete(second), vm.revertTo(second));
        console.log(vault.total(), later.creator(), counter, block.timestamp);
        console.log(vm.deleteStateSnapshot(first), vm.deleteStateSnapshot(first), vm.snapshotState());
        vm.deleteStateSnapshots();
        console.log(vm.revertToState(2));
    }

    function test_fails_failOutlivesASnapshot() public {
        uint256 id = vm.snapshotState();
        fail();
        vm.revertToState(id);
    }

    function test_fails_fail() public {
        fail();
    }

    function test_fails_customError() public view {
        vault.fail(1);
    }

    function test_skip() public {
        vm.skip(false);
        vm.skip(true, "not today");
        revert("never reached");
    }

    function test_fails_skipInsideACall() public {
        this.test_skip();
    }

    function testFuzz_assume(
        uint8 small,
        address account,
        bytes memory data,
        string memory text,
        int256[2] memory pair
    ) public pure {
        vm.assume(small % 2 == 0);
        assertEq(small % 2, 0);
    }

    function test_fails_fuzz_large(uint128 value) public pure {
        require(value < 1000, "too large");
    }

    /// Sends the cheatcode calls that the variables CALLS_0, CALLS_1… hold, and logs what each gives.
    function test_callsFromTheEnvironment() public {
        for (uint256 i; vm.envExists(string.concat("CALLS_", vm.toString(i))); i++) {
            bytes[] memory calls = vm.envBytes(string.concat("CALLS_", vm.toString(i)), ",");
            for (uint256 j; j < calls.length; j++) logCall(address(vm), 0, calls[j]);
        }
    }
}

contract CarryOverTest is Test {
    Probe private probe = new Probe();

    function setUp() public {
        vm.warp(77);
        vm.mockCall(address(probe), probe.creator.selector, abi.encode(1));
        vm.startPrank(address(0xb0b));
    }

    function test_cheatsOfSetUpHold() public {
        (address sender, ) = probe.who();
        console.log(sender, probe.creator(), block.timestamp);
    }
}

contract BrokenSetUpTest is Test {
    function setUp() public pure {
        revert("no set-up");
    }

    function test_neverRuns() public {}
}
