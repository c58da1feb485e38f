// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {BeaconProxy} from "@openzeppelin/contracts/proxy/beacon/BeaconProxy.sol";
import {UpgradeableBeacon} from "@openzeppelin/contracts/proxy/beacon/UpgradeableBeacon.sol";
import {Clones} from "@openzeppelin/contracts/proxy/Clones.sol";
import {TransparentUpgradeableProxy} from "@openzeppelin/contracts/proxy/transparent/TransparentUpgradeableProxy.sol";
import {Assertion} from "credible-std/Assertion.sol";
import {console} from "hardhat/console.sol";

import {Counter} from "./Counter.sol";

library Doubling {
    function twice(uint256 value) external pure returns (uint256) {
        return 2 * value;
    }
}

contract LinkedCounter is Counter {
    uint256 private immutable bonus;

    constructor(uint256 bonus_) {
        bonus = bonus_;
    }

    function setTwice(uint256 newValue) external {
        set(Doubling.twice(newValue) + bonus);
    }
}

contract NamespacedCounter is Counter {
    struct Entry {
        uint64 count;
        bool seen;
        uint256[2] last;
    }

    /// @custom:storage-location erc7201:example.main
    struct MainStorage {
        uint8 small;
        address caller;
        uint16[20] fixedList;
        mapping(address => Entry) entries;
        uint256[] list;
    }

    function note(uint256 newValue) external {
        MainStorage storage $;
        assembly {
            // The example of the ERC itself.
            $.slot := 0x183a6125c38840424c4a85fa12bab2ab606c4b6d0e7cc73c0c06ba5300eab500
        }
        $.caller = msg.sender;
        $.fixedList[17] = 9;
        $.entries[msg.sender].seen = true;
        $.entries[msg.sender].last[1] = newValue;
        $.list.push(newValue);
        console.log("noted %d", newValue);
        set(newValue);
    }
}

contract Deployer {
    address public last;

    function create() public {
        last = address(new Counter());
    }

    function createAndSet(uint256 value) external {
        create();
        Counter(last).set(value);
    }

    function clone(address implementation) external {
        last = Clones.cloneDeterministic(implementation, 0);
    }

    function proxy(address implementation) external {
        last = address(new TransparentUpgradeableProxy(implementation, msg.sender, abi.encodeCall(Counter.set, (1))));
    }

    function beacon(address implementation) external {
        last = address(new UpgradeableBeacon(implementation, msg.sender));
    }

    function beaconProxy(address beacon_) external {
        last = address(new BeaconProxy(beacon_, ""));
    }
}

/// Reads the counter that it was built for, and never asks ph for the adopter.
contract BuiltFor is Assertion {
    Counter private immutable counter;

    constructor(Counter counter_) {
        counter = counter_;
    }

    function triggers() external view override {
        registerCallTrigger(this.staysLow.selector);
    }

    function staysLow() external view {
        require(counter.value() <= 100, "Too high");
    }
}

/// Like WETH, it logs no Transfer when it wraps or unwraps.
contract Wrapped {
    mapping(address => uint256) public balanceOf;

    event Transfer(address indexed from, address indexed to, uint256 value);

    function depositTo(address to) external payable {
        balanceOf[to] += msg.value;
    }

    function transfer(address to, uint256 value) external {
        balanceOf[msg.sender] -= value;
        balanceOf[to] += value;
        emit Transfer(msg.sender, to, value);
    }
}

/// Makes one wallet at a fixed address, and calls it whether or not that succeeded.
contract WalletMaker {
    function use() external {
        bytes memory code = type(Counter).creationCode;
        bytes32 hash = keccak256(abi.encodePacked(bytes1(0xff), this, bytes32(0), keccak256(code)));
        assembly {
            pop(create2(0, add(code, 32), mload(code), 0))
        }
        Counter(address(uint160(uint256(hash)))).add(1);
    }
}

/// Has the functions of a vault that `ph.assetsMatchSharePrice` reads, and they never end.
contract EndlessVault is Counter {
    function totalSupply() external pure returns (uint256) {
        while (true) {}
        return 0;
    }
}

contract ReadsSharePrice is Assertion {
    function triggers() external view override {
        registerCallTrigger(this.check.selector);
    }

    function check() external view {
        require(ph.assetsMatchSharePrice(ph.getAssertionAdopter(), 0), "The price moved");
    }
}
