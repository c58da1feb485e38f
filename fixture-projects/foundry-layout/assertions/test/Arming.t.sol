// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {console} from "forge-std/console.sol";
import {Base, Vault, VaultAssertion} from "./Base.sol";
import {Depositor, Doubling, Router} from "../../src/Router.sol";
import {AnomalyWatcher, DearAssertion} from "../src/Vault.a.sol";

/// Which call consumes an arming. `never` fails every `setTotal` and is triggered by nothing else.
contract ConsumptionTest is Base {
    uint256 private pokes;

    function poke() external {
        pokes++;
    }

    function depositThroughRouter(Router router) external {
        arm(VaultAssertion.never.selector);
        router.setTotals(vault, 1, 2);
    }

    function expectStillArmed() private {
        vm.expectRevert(bytes("never"));
        vault.setTotal(1);
    }

    function test_cheatcodesDoNotConsume() public {
        arm(VaultAssertion.never.selector);
        assertEq(makeAddr("bob"), makeAddr("bob"));
        cl.warp(5);
        expectStillArmed();
    }

    function test_prankAndExpectRevertMayComeFirst() public {
        vm.prank(alice);
        vm.expectRevert(bytes("never"));
        arm(VaultAssertion.never.selector);
        vault.setTotal(1);
    }

    function test_consoleDoesNotConsume() public {
        arm(VaultAssertion.never.selector);
        console.log("still armed");
        expectStillArmed();
    }

    function test_mockedCallsDoNotConsume() public {
        vm.mockCall(address(vault), abi.encodeCall(vault.total, ()), abi.encode(9));
        vm.mockCallRevert(address(vault), abi.encodeCall(vault.deposit, ()), "mocked");
        arm(VaultAssertion.never.selector);
        assertEq(vault.total(), 9);
        vm.expectRevert(bytes("mocked"));
        vault.deposit();
        expectStillArmed();
    }

    function test_callConsumesOnce() public {
        arm(VaultAssertion.never.selector);
        expectStillArmed();
        vault.setTotal(2);
        assertEq(vault.total(), 2);
    }

    function test_etherTransferConsumes() public {
        arm(VaultAssertion.noEther.selector);
        (bool ok, bytes memory data) = address(vault).call{value: 1}("");
        assertFalse(ok);
        assertEq(data, abi.encodeWithSignature("Error(string)", "no ether"));
    }

    function test_callToItselfConsumes() public {
        arm(VaultAssertion.never.selector);
        vm.expectRevert(NONE_RAN);
        this.poke();
    }

    function test_callAtAnyDepthToAnyTargetConsumes() public {
        Router router = new Router();
        vm.expectRevert(bytes("never"));
        this.depositThroughRouter(router);
    }

    function test_getterConsumes() public {
        arm(VaultAssertion.never.selector);
        vm.expectRevert(NONE_RAN);
        vault.setTotal(vault.total() + 1);
        assertEq(vault.total(), 1);
    }

    function test_staticCallIsSimulatedAsAnOrdinaryOne() public {
        arm(VaultAssertion.never.selector);
        (, bytes memory data) = address(vault).staticcall(abi.encodeCall(vault.setTotal, (1)));
        assertEq(data, abi.encodeWithSignature("Error(string)", "never"));
    }

    function test_precompileConsumes() public {
        arm(VaultAssertion.never.selector);
        (, bytes memory data) = address(2).staticcall("hash me");
        assertEq(data, cheatcodeError(NONE_RAN));
    }

    function test_linkedLibraryIsSimulatedAsACallToTheDelegator() public {
        assertEq(Doubling.double(4), 8);
        arm(VaultAssertion.never.selector);
        // This contract has no function `double`.
        vm.expectRevert(bytes("Mock Transaction Reverted: <empty revert data>"));
        Doubling.double(4);
    }

    function test_createConsumes() public {
        uint64 nonce = vm.getNonce(address(this));
        arm(VaultAssertion.never.selector);
        vm.expectRevert(bytes("never"));
        assertEq(address(new Depositor(vault, 1)), address(1));
        assertEq(vm.getNonce(address(this)), nonce);
    }

    function test_create2ConsumesAndKeepsItsSalt() public {
        bytes32 codeHash = keccak256(abi.encodePacked(type(Depositor).creationCode, abi.encode(vault, 0)));
        bytes32 expected = keccak256(abi.encodePacked(hex"ff", address(this), bytes32("salt"), codeHash));
        arm(VaultAssertion.solvent.selector);
        assertEq(address(new Depositor{salt: "salt"}(vault, 0)), address(uint160(uint256(expected))));
        vault.setTotal(1);
    }

    function test_armingTwiceReverts() public {
        arm(VaultAssertion.never.selector);
        (, bytes memory data) = address(cl).call(abi.encodeCall(cl.assertion, (alice, "code", bytes4(0))));
        assertEq(data, cheatcodeError("you must call another function prior to setting another assertion"));
        expectStillArmed();
    }
}

/// What the caller of a judged call sees.
contract OutcomeTest is Base {
    event Deposited(address indexed account, uint256 amount);

    /// Also checks that the call changed nothing, and used up both the arming and a prank.
    function refusalOf(bytes memory call) private returns (bytes memory) {
        vm.prank(alice);
        (bool ok, bytes memory data) = address(vault).call(call);
        assertFalse(ok);
        assertEq(vault.deposit{value: 1}(), vault.balanceOf(address(this)));
        return data;
    }

    function refusalOfSetTotal() private returns (bytes memory) {
        return refusalOf(abi.encodeCall(vault.setTotal, (500)));
    }

    function expectMockRevert(uint256 how, string memory reason) private {
        arm(VaultAssertion.solvent.selector);
        bytes memory message = abi.encodePacked("Mock Transaction Reverted: ", reason);
        assertEq(refusalOf(abi.encodeCall(vault.fail, (how))), cheatcodeError(message));
    }

    function armDear(uint256 size) private {
        bytes memory code = abi.encodePacked(type(DearAssertion).creationCode, abi.encode(size));
        cl.assertion(address(vault), code, DearAssertion.check.selector);
    }

    function expectExecutorError(bytes memory data) private pure {
        bytes memory start = "Assertion Executor Error: ForkTxExecutionError";
        assertEq(bytes4(data), bytes4(cheatcodeError("")));
        for (uint256 i; i < start.length; i++) require(data[68 + i] == start[i], "another error");
    }

    function test_emptyCode() public {
        cl.assertion(address(vault), "", VaultAssertion.solvent.selector);
        assertEq(refusalOfSetTotal(), cheatcodeError("Assertion bytecode is empty"));
    }

    function test_stipendIsTooLittleGas() public {
        arm(VaultAssertion.solvent.selector);
        (, bytes memory data) = address(vault).call{gas: 0, value: 1}("");
        expectExecutorError(data);
    }

    function test_priceBelowTheBaseFeeIsInvalid() public {
        vm.fee(1);
        arm(VaultAssertion.solvent.selector);
        expectExecutorError(refusalOfSetTotal());
    }

    function test_senderMustAffordTheGas() public {
        vm.txGasPrice(1000 gwei);
        arm(VaultAssertion.solvent.selector);
        expectExecutorError(refusalOfSetTotal());
    }

    function test_senderMustHoldTheValue() public {
        vm.deal(address(this), 0);
        arm(VaultAssertion.solvent.selector);
        (, bytes memory data) = address(vault).call{value: 1}("");
        expectExecutorError(data);
    }

    function test_callThatFailsByItself() public {
        expectMockRevert(0, "vault says no");
        expectMockRevert(
            1,
            string.concat("custom error ", vm.toString(abi.encodeWithSelector(Vault.TooMuch.selector, 7)))
        );
        expectMockRevert(2, "<empty revert data>");
        expectMockRevert(3, "panic 0x1 (assert failed)");
        expectMockRevert(4, "Halt reason: InvalidFEOpcode");
    }

    function test_nothingTriggered() public {
        arm(VaultAssertion.noEther.selector);
        assertEq(refusalOfSetTotal(), cheatcodeError(NONE_RAN));
        arm(0x12345678);
        assertEq(refusalOfSetTotal(), cheatcodeError(NONE_RAN));
    }

    function test_assertionKeepsItsRevertData() public {
        arm(VaultAssertion.solvent.selector);
        assertEq(refusalOfSetTotal(), abi.encodeWithSelector(VaultAssertion.Insolvent.selector, 500));
    }

    function test_haltGivesNoData() public {
        arm(VaultAssertion.halts.selector);
        assertEq(refusalOfSetTotal(), "");
        arm(VaultAssertion.loops.selector);
        assertEq(refusalOfSetTotal(), "");
    }

    /// 500,000 bytes of memory cost 523,000 gas.
    function test_overTheGasLimit() public {
        armDear(500_000);
        assertEq(refusalOfSetTotal(), cheatcodeError("Assertion exceeded gas limit"));
    }

    /// 2,000,000 bytes cost 7,800,000 gas, which is more than production allows.
    function test_farOverTheGasLimit() public {
        armDear(2_000_000);
        assertEq(refusalOfSetTotal(), cheatcodeError("Assertion exceeded gas limit"));
    }

    function test_revertComesBeforeTheGasLimit() public {
        arm(VaultAssertion.dearAndWrong.selector);
        assertEq(refusalOfSetTotal(), abi.encodeWithSignature("Error(string)", "wrong"));
    }

    function test_acceptedCallRunsOnce() public {
        vm.expectEmit(address(vault));
        emit Deposited(alice, 1 ether);
        arm(VaultAssertion.solvent.selector);
        vm.prank(alice);
        assertEq(vault.deposit{value: 1 ether}(), 1 ether);
        assertEq(vault.total(), 1 ether);
        assertEq(alice.balance, 9 ether);
        assertEq(vm.getNonce(alice), 0);
    }

    function test_transactionHasTheFieldsOfTheCall() public {
        vm.warp(1234);
        vm.roll(56);
        vm.chainId(10);
        arm(VaultAssertion.describes.selector);
        vm.expectRevert(abi.encode(alice, vault, 3, 2 ** 24, 1234, 56, 10));
        vm.prank(alice, address(0xbeef));
        vault.deposit{value: 3}();
    }

    function test_simulationSeesStateButNoMocks() public {
        vm.mockCall(address(vault), abi.encodeCall(vault.total, ()), abi.encode(0));
        vm.store(address(vault), 0, bytes32(uint256(8)));
        arm(VaultAssertion.solvent.selector);
        vm.expectRevert(abi.encodeWithSelector(VaultAssertion.Insolvent.selector, 8));
        vault.deposit();
    }

    function test_assertionRemembersNothing() public {
        for (uint256 i; i < 2; i++) {
            arm(VaultAssertion.firstRun.selector);
            vault.deposit();
        }
    }

    function test_severalMatchingCallsAreOneExecution() public {
        Router router = new Router();
        arm(VaultAssertion.eachTotalSmall.selector);
        router.setTotals(vault, 1, 2);
        for (uint256 i; i < 2; i++) {
            arm(VaultAssertion.eachTotalSmall.selector);
            vm.expectRevert(bytes("total too large"));
            router.setTotals(vault, i == 0 ? 200 : 1, i == 0 ? 1 : 200);
        }
        assertEq(vault.total(), 2);
    }

    function testFuzz_depositsStaySolvent(uint256 amount) public {
        amount = bound(amount, 0, 10 ether);
        arm(VaultAssertion.solvent.selector);
        vm.prank(alice);
        assertEq(vault.deposit{value: amount}(), amount);
    }

    function retiredNeverRuns() public pure {
        revert("only functions named test* may run");
    }
}

/// The watcher's sensitivity is 5.
contract AnomalyTest is Base {
    function expectOfDeposit(bytes memory reason) private {
        bytes memory code = abi.encodePacked(type(AnomalyWatcher).creationCode, abi.encode(vault));
        cl.assertion(address(vault), code, AnomalyWatcher.refuse.selector);
        vm.expectRevert(reason);
        vault.deposit();
    }

    function stage(address target, uint8 level) private {
        // This project's vendored library does not declare it.
        (bool ok, ) = address(cl).call(abi.encodeWithSelector(0x7ae86815, target, level));
        assertTrue(ok);
    }

    function test_firesFromItsLevelUp() public {
        for (uint8 level; level <= 10; level++) {
            stage(address(vault), level);
            expectOfDeposit(level >= 1 && level <= 5 ? bytes("anomalous") : NONE_RAN);
        }
    }

    function test_onlyAJudgedCallUsesTheLevelUp() public {
        stage(address(vault), 1);
        vault.deposit();
        expectOfDeposit("anomalous");
        expectOfDeposit(NONE_RAN);
    }

    function test_eachTargetHasItsLatestLevel() public {
        stage(address(vault), 9);
        stage(address(vault), 2);
        stage(alice, 9);
        expectOfDeposit("anomalous");
    }

    function test_levelAboveTen() public {
        (, bytes memory output) = address(cl).call(abi.encodeWithSelector(0x7ae86815, vault, 11));
        assertEq(output, cheatcodeError("anomaly level must be 0 (clears nothing) or 1..=10, got 11"));
    }
}
