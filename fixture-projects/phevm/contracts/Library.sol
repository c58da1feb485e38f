// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

import {Assertion, AssertionSpec, PhEvm} from "credible-std/Assertion.sol";
import {console} from "credible-std/Console.sol";
import {Sensitivity} from "credible-std/Sensitivity.sol";
import {IERC20LogUtils} from "credible-std/utils/IERC20LogUtils.sol";
import {LogUtils} from "credible-std/utils/LogUtils.sol";

/// Registers each kind of trigger through the library, on a function of its own.
contract EveryTrigger is Assertion {
    address private immutable token;

    constructor(address token_, uint256 specCount) {
        console.log("from the constructor");
        for (uint256 i; i < specCount; ++i) registerAssertionSpec(AssertionSpec.Reshiram);
        token = token_;
    }

    function triggers() external view override {
        console.log("from triggers()");
        registerCallTrigger(this.anyCall.selector);
        registerCallTrigger(this.oneCall.selector, 0xaaaaaaaa);
        registerStorageChangeTrigger(this.anySlot.selector);
        registerStorageChangeTrigger(this.oneSlot.selector, bytes32(uint256(7)));
        registerBalanceChangeTrigger(this.balance.selector);
        registerFnCallTrigger(this.eachCall.selector, 0xbbbbbbbb);
        registerTxEndTrigger(this.txEnd.selector);
        registerErc20ChangeTrigger(this.erc20.selector, token);
        watchCumulativeOutflow(token, 2500, 1 hours, this.outflow.selector);
        watchCumulativeInflow(token, 5000, 1 hours, this.inflow.selector);
        watchAnomaly(token, this.anomaly.selector, Sensitivity.RECOMMENDED);
    }

    function anyCall() external view {
        console.log("from a run");
    }

    function oneCall() external {}
    function anySlot() external {}
    function oneSlot() external {}
    function balance() external {}
    function eachCall() external {}
    function txEnd() external {}
    function erc20() external {}
    function outflow() external {}
    function inflow() external {}
    function anomaly() external {}
}

/// Names a function that it does not have.
contract WrongSelector is Assertion {
    function triggers() external view override {
        registerCallTrigger(0xaaaaaaaa);
    }
}

/// Makes the library's other internal functions callable. It is deployed on the chain, and a probe calls it.
contract Library is Assertion {
    using LogUtils for PhEvm.Log;

    struct Histories {
        bytes32[] words;
        uint256[] numbers;
        address[] addresses;
        bool[] flags;
    }

    function triggers() external view override {}

    function snapshots(uint256 id) external pure returns (PhEvm.ForkId[4] memory) {
        return [_preTx(), _postTx(), _preCall(id), _postCall(id)];
    }

    function successOnlyFilter() external pure returns (PhEvm.CallFilter memory) {
        return _successOnlyFilter();
    }

    function matchingCalls(
        address target,
        bytes4 selector,
        uint256 limit
    ) external view returns (PhEvm.TriggerCall[] memory) {
        return _matchingCalls(target, selector, limit);
    }

    function slotHistory(address target, bytes32 slot) external view returns (Histories memory all) {
        all.words = getStateChangesBytes32(target, slot);
        all.numbers = getStateChangesUint(target, slot);
        all.addresses = getStateChangesAddress(target, slot);
        all.flags = getStateChangesBool(target, slot);
    }

    function entryHistory(address target, bytes32 slot, uint256 key) external view returns (Histories memory all) {
        all.words = getStateChangesBytes32(target, slot, key);
        all.numbers = getStateChangesUint(target, slot, key);
        all.addresses = getStateChangesAddress(target, slot, key);
        all.flags = getStateChangesBool(target, slot, key);
    }

    function fieldHistory(
        address target,
        bytes32 slot,
        uint256 key,
        uint256 offset
    ) external view returns (Histories memory all) {
        all.words = getStateChangesBytes32(target, slot, key, offset);
        all.numbers = getStateChangesUint(target, slot, key, offset);
        all.addresses = getStateChangesAddress(target, slot, key, offset);
        all.flags = getStateChangesBool(target, slot, key, offset);
    }

    function read(
        address target,
        bytes memory data,
        PhEvm.ForkId memory fork
    ) external view returns (bytes memory, uint256, uint8, address, bool) {
        return (
            _viewAt(target, data, fork),
            _readUintAt(target, data, fork),
            _readUint8At(target, data, fork),
            _readAddressAt(target, data, fork),
            _readBoolAt(target, data, fork)
        );
    }

    function readBalance(address token, address account, PhEvm.ForkId memory fork) external view returns (uint256) {
        return _readBalanceAt(token, account, fork);
    }

    function transferred(
        address token,
        address from,
        address to,
        PhEvm.ForkId memory fork
    ) external view returns (uint256) {
        return _transferredValueAt(token, from, to, fork);
    }

    function consumed(uint256 beforeValue, uint256 afterValue) external pure returns (uint256) {
        return _consumedBetween(beforeValue, afterValue);
    }

    function sensitivity(uint8 level) external pure returns (bool, uint8[3] memory) {
        return (Sensitivity.isValid(level), [Sensitivity.MIN, Sensitivity.RECOMMENDED, Sensitivity.MAX]);
    }

    function describe(
        PhEvm.Log memory log,
        address emitter,
        bytes32 eventSig
    ) external pure returns (bytes32, bool, bool, bool) {
        return (log.sig(), log.isSig(eventSig), log.isFrom(emitter), log.isEvent(emitter, eventSig));
    }

    function parameter(PhEvm.Log memory log, uint256 index) external pure returns (bytes32, uint256, address, bool) {
        return (log.indexedTopic(index), log.indexedUint(index), log.indexedAddress(index), log.indexedBool(index));
    }

    function topics(address account, uint256 number) external pure returns (bytes32, bytes32) {
        return (LogUtils.topic(account), LogUtils.topic(number));
    }

    function search(
        PhEvm.Log[] memory logs,
        address emitter,
        bytes32 eventSig
    ) external pure returns (bool found, PhEvm.Log memory log, uint256 count) {
        (found, log) = LogUtils.first(logs, emitter, eventSig);
        count = LogUtils.count(logs, emitter, eventSig);
    }

    function queries(address token) external pure returns (PhEvm.LogQuery memory, PhEvm.LogQuery memory) {
        return (IERC20LogUtils.transferQuery(token), IERC20LogUtils.approvalQuery(token));
    }

    function decodeTransfers(PhEvm.Log[] memory logs) external pure returns (PhEvm.Erc20TransferData[] memory) {
        return IERC20LogUtils.decodeTransfers(logs);
    }

    function decodeApprovals(PhEvm.Log[] memory logs) external pure returns (IERC20LogUtils.ApprovalData[] memory) {
        return IERC20LogUtils.decodeApprovals(logs);
    }
}
