// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {console} from "hardhat/console.sol";

/// Does what a script says. Scripts make up both the transactions and the assertions of these tests, so that a new
/// case needs no new contract. support/script.js writes them.
contract Actor {
    enum Op {
        Call,
        StaticCall,
        DelegateCall,
        CallCode,
        Create,
        Create2,
        SStore,
        SLoad,
        TStore,
        TLoad,
        MapStore,
        Log,
        Return,
        Revert,
        Invalid,
        Account,
        Environment,
        ReturnEnvironment
    }

    struct Step {
        Op op;
        address to;
        // A slot, or the gas of a call.
        uint256 key;
        uint256 value;
        bytes data;
        // Unless this is zero, how the step went is logged under it.
        uint256 reportId;
        // Whether a failure of the step is a failure of the script.
        bool required;
    }

    constructor(bytes memory script) payable {
        play(script);
    }

    /// Takes any selector, followed by a script.
    fallback() external payable {
        if (msg.data.length > 4) play(msg.data[4:]);
    }

    receive() external payable {}

    function play(bytes memory script) internal {
        if (script.length == 0) return;
        Step[] memory steps = abi.decode(script, (Step[]));
        for (uint256 i; i < steps.length; ++i) {
            Step memory step = steps[i];
            (bool ok, uint256 gasUsed, bytes memory output) = step.op <= Op.CallCode ? reach(step) : perform(step);
            if (step.required && !ok) perform(Step(Op.Revert, address(0), 0, 0, output, 0, false));
            if (step.reportId != 0) console.logBytes(abi.encode(step.reportId, ok, gasUsed, output));
        }
    }

    function reach(Step memory step) private returns (bool ok, uint256 gasUsed, bytes memory output) {
        (Op op, address to, uint256 limit, uint256 value, bytes memory data) = (
            step.op,
            step.to,
            step.key,
            step.value,
            step.data
        );
        assembly {
            gasUsed := gas()
            switch op
            case 0 {
                ok := call(limit, to, value, add(data, 32), mload(data), 0, 0)
            }
            case 1 {
                ok := staticcall(limit, to, add(data, 32), mload(data), 0, 0)
            }
            case 2 {
                ok := delegatecall(limit, to, add(data, 32), mload(data), 0, 0)
            }
            default {
                ok := callcode(limit, to, value, add(data, 32), mload(data), 0, 0)
            }
            gasUsed := sub(gasUsed, gas())
            output := mload(0x40)
            mstore(output, returndatasize())
            returndatacopy(add(output, 32), 0, returndatasize())
            mstore(0x40, add(add(output, 64), returndatasize()))
        }
    }

    function perform(Step memory step) private returns (bool, uint256 gasUsed, bytes memory) {
        (Op op, address to, uint256 key, uint256 value, bytes memory data) = (
            step.op,
            step.to,
            step.key,
            step.value,
            step.data
        );
        if (op == Op.Account) return (true, 0, abi.encode(to.balance, to.code));
        if (op == Op.Environment) return (true, 0, environment());
        if (op == Op.ReturnEnvironment) (op, data) = (Op.Return, environment());

        uint256 word;
        assembly {
            gasUsed := gas()
            let start := add(data, 32)
            switch op
            case 4 {
                word := create(value, start, mload(data))
            }
            case 5 {
                word := create2(value, start, mload(data), key)
            }
            case 6 {
                sstore(key, value)
            }
            case 7 {
                word := sload(key)
            }
            case 8 {
                tstore(key, value)
            }
            case 9 {
                word := tload(key)
            }
            // `data` is the key and the mapping's slot; `key` is the offset of a field.
            case 10 {
                sstore(add(keccak256(start, mload(data)), key), value)
            }
            // `data` is four words, of which `key` are topics, and then the log's data.
            case 11 {
                let body := add(start, 128)
                let size := sub(mload(data), 128)
                switch key
                case 0 {
                    log0(body, size)
                }
                case 1 {
                    log1(body, size, mload(start))
                }
                case 2 {
                    log2(body, size, mload(start), mload(add(start, 32)))
                }
                case 3 {
                    log3(body, size, mload(start), mload(add(start, 32)), mload(add(start, 64)))
                }
                default {
                    log4(body, size, mload(start), mload(add(start, 32)), mload(add(start, 64)), mload(add(start, 96)))
                }
            }
            case 12 {
                return(start, mload(data))
            }
            case 13 {
                revert(start, mload(data))
            }
            case 14 {
                invalid()
            }
            gasUsed := sub(gasUsed, gas())
        }
        return (true, gasUsed, abi.encode(word));
    }

    function environment() private view returns (bytes memory) {
        return
            abi.encode(
                address(this),
                msg.sender,
                tx.origin,
                msg.value,
                tx.gasprice,
                block.number,
                block.timestamp,
                block.basefee,
                block.coinbase,
                block.prevrandao,
                block.gaslimit,
                block.chainid
            );
    }
}

/// An assertion made of three scripts: its constructor, its `triggers()`, and the body of both of its functions.
contract Probe is Actor {
    bytes private triggerScript;
    bytes private runScript;

    constructor(bytes memory setup, bytes memory triggerScript_, bytes memory runScript_) Actor(setup) {
        (triggerScript, runScript) = (triggerScript_, runScript_);
    }

    function triggers() external {
        play(triggerScript);
    }

    function first() external {
        play(runScript);
    }

    function second() external {
        play(runScript);
    }
}
