// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

/// @title The cheatcodes of an assertion
/// @notice What an assertion function may ask about the transaction that it judges.
/// @dev Answers only during a run: never in a constructor or in `triggers()`. Each section names the specs that allow
/// it; the Experimental spec allows them all. A call that failed is not part of the trace, nor is anything beneath it.
interface PhEvm {
    /// @notice An event that the transaction emitted.
    struct Log {
        bytes32[] topics;
        bytes data;
        address emitter;
    }

    /// @notice Selects logs by emitter and first topic. A zero field matches anything.
    struct LogQuery {
        address emitter;
        bytes32 signature;
    }

    /// @notice One call of the transaction.
    struct CallInputs {
        // The arguments, without the selector.
        bytes input;
        // The gas that the frame began with.
        uint64 gas_limit;
        // Whose code ran.
        address bytecode_address;
        // Whose storage it ran on.
        address target_address;
        // `msg.sender` within the frame.
        address caller;
        uint256 value;
        // The position among all calls of the transaction, from 0, in order of entry.
        uint256 id;
    }

    /// @notice The transaction as its sender signed it.
    struct TxObject {
        address from;
        // Zero for a creation.
        address to;
        uint256 value;
        // Zero when the transaction names no chain.
        uint64 chain_id;
        uint64 gas_limit;
        // The maximum fee per gas, where the transaction has one.
        uint128 gas_price;
        // The whole calldata, or the creation code.
        bytes input;
    }

    /// @notice How a `staticcallAt` ended. `data` is what the target returned or reverted with.
    struct StaticCallResult {
        bool ok;
        bytes data;
    }

    /// @notice An ERC-20 `Transfer` event, or the sum of several.
    struct Erc20TransferData {
        address token_addr;
        address from;
        address to;
        uint256 value;
    }

    /// @notice A snapshot: one moment of the transaction.
    struct ForkId {
        // 0 before the transaction, 1 after it, 2 before a call, 3 after a call.
        uint8 forkType;
        // The id of that call. Types 0 and 1 ignore it.
        uint256 callIndex;
    }

    /// @notice The call that started a run. `callStart` and `callEnd` are both its id.
    struct TriggerContext {
        bytes4 selector;
        uint256 callStart;
        uint256 callEnd;
    }

    /// @notice Narrows `matchingCalls`.
    struct CallFilter {
        // 0 any, 1 CALL, 2 STATICCALL, 3 DELEGATECALL, 4 CALLCODE.
        uint8 callType;
        // Both bounds are inclusive, and the transaction's own call has depth 1: a `maxDepth` of 0 matches nothing.
        uint32 minDepth;
        uint32 maxDepth;
        bool topLevelOnly;
        bool successOnly;
    }

    /// @notice One call of the transaction, with its place in the call tree.
    struct TriggerCall {
        uint256 callId;
        // `type(uint256).max` at depth 1.
        uint256 parentCallId;
        address caller;
        address target;
        address codeAddress;
        bytes4 selector;
        uint32 depth;
        // Numbered as in `CallFilter`.
        uint8 callType;
        bool success;
        uint256 value;
        // The arguments, without the selector.
        bytes input;
    }

    /// @notice The window in which an outflow watcher was breached, this transaction included.
    struct OutflowContext {
        address token;
        // Outflow less inflow.
        uint256 cumulativeOutflow;
        // Outflow alone.
        uint256 absoluteOutflow;
        // `cumulativeOutflow` in basis points of `tvlSnapshot`.
        uint256 currentBps;
        // The adopter's balance before the oldest flow in the window.
        uint256 tvlSnapshot;
        uint256 windowStart;
        uint256 windowEnd;
    }

    /// @notice The mirror image of `OutflowContext`.
    struct InflowContext {
        address token;
        uint256 cumulativeInflow;
        uint256 absoluteInflow;
        uint256 currentBps;
        uint256 tvlSnapshot;
        uint256 windowStart;
        uint256 windowEnd;
    }

    /// @notice The speed of a net flow, in basis points of `tvlSnapshot` a second. A block counts as 10 seconds.
    struct FlowRateContext {
        address token;
        // In the busiest block of the window.
        uint256 peakRateBps;
        // In the newest block.
        uint256 lastRateBps;
        // Over the whole window.
        uint256 meanRateBps;
        uint256 tvlSnapshot;
        uint256 windowStart;
        uint256 windowEnd;
    }

    /// @notice `firesAt` is the lowest sensitivity, 1 to 10, that flags the transaction; 0 when none does.
    struct AnomalyContext {
        uint8 firesAt;
    }

    // ---- Every spec

    /// @notice The contract that this run protects.
    function getAssertionAdopter() external view returns (address);

    /// @notice The calls of any opcode that ran `selector` on the storage of `target`, in order of entry.
    /// @dev A call through a proxy shows twice under the proxy, and never under the implementation.
    function getAllCallInputs(address target, bytes4 selector) external view returns (CallInputs[] memory calls);

    /// @notice `getAllCallInputs`, for the CALL opcode and the transaction's own call.
    function getCallInputs(address target, bytes4 selector) external view returns (CallInputs[] memory calls);

    /// @notice `getAllCallInputs`, for the STATICCALL opcode.
    function getStaticCallInputs(address target, bytes4 selector) external view returns (CallInputs[] memory calls);

    /// @notice `getAllCallInputs`, for the DELEGATECALL opcode. `target` is the contract that delegated.
    function getDelegateCallInputs(address target, bytes4 selector) external view returns (CallInputs[] memory calls);

    /// @notice `getAllCallInputs`, for the CALLCODE opcode. `target` is the contract that borrowed the code.
    function getCallCodeInputs(address target, bytes4 selector) external view returns (CallInputs[] memory calls);

    /// @notice The slot's first value, then its value after each change. Empty when it never changed.
    function getStateChanges(
        address contractAddress,
        bytes32 slot
    ) external view returns (bytes32[] memory stateChanges);

    // ---- Legacy

    /// @notice Makes the state before the transaction live for the rest of the run.
    function forkPreTx() external;

    /// @notice Makes the state after the transaction live. A run begins there.
    function forkPostTx() external;

    /// @notice Makes the state on entry to call `id` live. The call's value has not moved yet.
    function forkPreCall(uint256 id) external;

    /// @notice Makes the state on exit from call `id` live.
    function forkPostCall(uint256 id) external;

    /// @notice A storage slot in the live state.
    function load(address target, bytes32 slot) external view returns (bytes32 data);

    /// @notice Every log of the transaction, in order.
    function getLogs() external returns (Log[] memory logs);

    // ---- Reshiram

    /// @notice The transaction under judgement.
    function getTxObject() external view returns (TxObject memory txObject);

    /// @notice A storage slot of the adopter at a snapshot.
    function loadStateAt(bytes32 slot, ForkId calldata fork) external view returns (bytes32 value);

    /// @notice A storage slot of `target` at a snapshot.
    function loadStateAt(address target, bytes32 slot, ForkId calldata fork) external view returns (bytes32 value);

    /// @notice Calls a view at a snapshot, with the adopter as `msg.sender`. A failure is reported, not thrown.
    /// @dev The run must have all of `gas_limit` left, however little the target uses.
    function staticcallAt(
        address target,
        bytes calldata data,
        uint64 gas_limit,
        ForkId calldata fork
    ) external view returns (StaticCallResult memory result);

    /// @notice The matching logs from the start of the transaction up to a snapshot.
    function getLogsQuery(LogQuery calldata query, ForkId calldata fork) external view returns (Log[] memory logs);

    /// @notice The matching logs of one call and of the calls beneath it.
    function getLogsForCall(LogQuery calldata query, uint256 callId) external view returns (Log[] memory logs);

    /// @notice The transfers of `token`, between any parties, from the start of the transaction up to a snapshot.
    function getErc20Transfers(
        address token,
        ForkId calldata fork
    ) external view returns (Erc20TransferData[] memory transfers);

    /// @notice `getErc20Transfers` for several tokens, in the order of the logs.
    function getErc20TransfersForTokens(
        address[] calldata tokens,
        ForkId calldata fork
    ) external view returns (Erc20TransferData[] memory transfers);

    /// @notice Another name for `getErc20Transfers`.
    function changedErc20BalanceDeltas(
        address token,
        ForkId calldata fork
    ) external view returns (Erc20TransferData[] memory deltas);

    /// @notice `getErc20Transfers`, summed for each sender and receiver. Opposite directions stay apart.
    function reduceErc20BalanceDeltas(
        address token,
        ForkId calldata fork
    ) external view returns (Erc20TransferData[] memory deltas);

    /// @notice The call that started this run. Reverts unless `registerFnCallTrigger` started it.
    function context() external view returns (TriggerContext memory);

    /// @notice The first `limit` calls of `selector` on `target` that pass `filter`.
    function matchingCalls(
        address target,
        bytes4 selector,
        CallFilter calldata filter,
        uint256 limit
    ) external view returns (TriggerCall[] memory calls);

    /// @notice The calldata of a call, selector included.
    function callinputAt(uint256 callId) external view returns (bytes memory input);

    /// @notice What a call returned.
    function callOutputAt(uint256 callId) external view returns (bytes memory output);

    /// @notice False when the adopter's slot changed, even if it was restored. The caller must `require` the result.
    function forbidChangeForSlot(bytes32 slot) external view returns (bool ok);

    /// @notice `forbidChangeForSlot` for each of `slots`.
    function forbidChangeForSlots(bytes32[] calldata slots) external view returns (bool ok);

    /// @notice The keys written in the mapping at `baseSlot`, as they were hashed: a value type is 32 bytes.
    /// @dev Misses a slot whose hash the transaction did not compute, and does not descend into nested mappings.
    function changedMappingKeys(address target, bytes32 baseSlot) external view returns (bytes[] memory keys);

    /// @notice Slot `keccak256(key ++ baseSlot) + fieldOffset` before and after the transaction.
    function mappingValueDiff(
        address target,
        bytes32 baseSlot,
        bytes calldata key,
        uint256 fieldOffset
    ) external view returns (bytes32 pre, bytes32 post, bool changed);

    /// @notice Whether the token balance of `account` is the same at both snapshots.
    function conserveBalance(
        ForkId calldata fork0,
        ForkId calldata fork1,
        address token,
        address account
    ) external view returns (bool);

    /// @notice Whether `totalAssets() / totalSupply()` at `fork1` is within the tolerance of its value at `fork0`.
    /// @dev A rise counts like a fall. True when either supply is zero.
    function assetsMatchSharePriceAt(
        address vault,
        uint256 toleranceBps,
        ForkId calldata fork0,
        ForkId calldata fork1
    ) external view returns (bool);

    /// @notice `assetsMatchSharePriceAt` from before the transaction to every later snapshot.
    /// @dev That includes the middle of a deposit, when the assets have arrived and the shares are not yet minted.
    function assetsMatchSharePrice(address vault, uint256 toleranceBps) external view returns (bool);

    /// @notice Whether the first word that `target` returns for `data` stays within `bpsDeviation` between two snapshots.
    function oracleSanityAt(
        address target,
        bytes calldata data,
        uint256 bpsDeviation,
        ForkId calldata initialFork,
        ForkId calldata currentFork
    ) external returns (bool);

    /// @notice `oracleSanityAt` from before the transaction to every later snapshot.
    function oracleSanity(address target, bytes calldata data, uint256 bpsDeviation) external returns (bool);

    /// @notice The breach that started this run. All zero unless `watchCumulativeOutflow` started it.
    function outflowContext() external view returns (OutflowContext memory ctx);

    /// @notice The breach that started this run. All zero unless `watchCumulativeInflow` started it.
    function inflowContext() external view returns (InflowContext memory ctx);

    /// @notice How anomalous the transaction is for `target`.
    /// @dev Phylax's hosted model decides this in production. Under Hardhat it is 0 unless a test sets it.
    function anomalyContext(address target) external view returns (AnomalyContext memory ctx);

    /// @notice `x * y / denominator`, rounded down. The product may exceed 256 bits; the result may not.
    function mulDivDown(uint256 x, uint256 y, uint256 denominator) external pure returns (uint256 result);

    /// @notice `x * y / denominator`, rounded up. The product may exceed 256 bits; the result may not.
    function mulDivUp(uint256 x, uint256 y, uint256 denominator) external pure returns (uint256 result);

    /// @notice `amount` with another number of decimals, rounded down.
    function normalizeDecimals(
        uint256 amount,
        uint8 fromDecimals,
        uint8 toDecimals
    ) external pure returns (uint256 result);

    /// @notice Whether `num1 / den1` is at least `num2 / den2` less the tolerance, with no rounding.
    function ratioGe(
        uint256 num1,
        uint256 den1,
        uint256 num2,
        uint256 den2,
        uint256 toleranceBps
    ) external pure returns (bool);

    // ---- Experimental

    /// @notice The speed of the outflow. All zero unless `watchCumulativeOutflow` started this run.
    function outflowRate() external view returns (FlowRateContext memory ctx);

    /// @notice The speed of the inflow. All zero unless `watchCumulativeInflow` started this run.
    function inflowRate() external view returns (FlowRateContext memory ctx);

    // ---- Not portable: Phylax's executor lacks these, so they warn, and revert in strict mode

    /// @notice Keeps a value for later transactions. It is committed only if this transaction is included.
    function store(bytes32 key, bytes32 value) external;

    /// @notice The value kept under `key`, or zero.
    function load(bytes32 key) external view returns (bytes32 value);

    /// @notice Whether anything, even zero, is kept under `key`.
    function exists(bytes32 key) external view returns (bool doesExist);

    /// @notice How many more keys this registration may keep.
    function values_left() external view returns (uint256 remaining);

    /// @notice The former name of `forkPreTx`.
    function forkPreState() external;

    /// @notice The former name of `forkPostTx`.
    function forkPostState() external;
}
