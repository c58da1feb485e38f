// SPDX-License-Identifier: MIT
pragma solidity ^0.8.13;

/// @title The arguments and results of `CredibleTestWithBacktesting`
library BacktestingTypes {
    /// @notice Which blocks to replay, against what.
    struct BacktestingConfig {
        /// The adopter.
        address targetContract;
        /// The last block of the range.
        uint256 endBlock;
        /// How many blocks the range has. It never begins before block 1.
        uint256 blockRange;
        /// With the ABI-encoded constructor arguments appended.
        bytes assertionCreationCode;
        bytes4 assertionSelector;
        string rpcUrl;
        /// Log every transaction, and not only those that violate or cannot be judged.
        bool detailedBlocks;
        /// Ignored: a transaction is always replayed on the state just before it.
        bool forkByTxHash;
    }

    /// @notice Counts of the transactions that involve the adopter. The last five add up to the total.
    struct BacktestingResults {
        uint256 totalTransactions;
        uint256 processedTransactions;
        uint256 successfulValidations;
        /// They did not trigger the assertion function.
        uint256 skippedTransactions;
        uint256 assertionFailures;
        /// They reverted by themselves.
        uint256 replayFailures;
        /// They could not be judged, so they may or may not violate the assertion.
        uint256 unknownErrors;
    }

    /// @notice What can become of one transaction.
    enum ValidationResult {
        Success,
        Skipped,
        ReplayFailure,
        AssertionFailed,
        UnknownError
    }

    /// @dev This struct and the next are here for code that names them. The backtester uses neither.
    struct ValidationDetails {
        ValidationResult result;
        string errorMessage;
        bool isProtocolViolation;
    }

    struct TransactionData {
        bytes32 hash;
        address from;
        address to;
        uint256 value;
        bytes data;
        uint256 blockNumber;
        uint256 transactionIndex;
        uint256 gasPrice;
        uint256 gasLimit;
        uint256 maxFeePerGas;
        uint256 maxPriorityFeePerGas;
    }
}
