// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

// Each function writes by way of one construct. Lines are found by bytes: «€€€€€€€€€€€€€€€€€€€€».
struct Account {
    uint128 balance;
    uint128 debt;
    uint256[] history;
}

function settle(Account storage account) {
    account.debt = 0;
}

library Accounts {
    function credit(Account storage self, uint128 amount) internal {
        self.balance += amount;
    }
}

library Linked {
    function charge(Account storage account, uint128 amount) external {
        account.debt += amount;
    }
}

contract Target {
    uint256 private hits;

    function hit(bool fail) external payable returns (uint256) {
        require(!fail);
        return ++hits;
    }
}

abstract contract Root {
    uint256 internal rootCount;
    uint256 internal started = 1;

    modifier counted() virtual {
        rootCount++;
        _;
    }

    function viaHook() external {
        hook();
    }

    function viaModifier() external counted {}

    function hook() internal virtual {
        rootCount++;
    }
}

abstract contract Left is Root {
    uint256 internal leftCount;

    constructor(uint256 count) {
        leftCount = count;
    }

    function hook() internal virtual override {
        leftCount++;
        super.hook();
    }
}

abstract contract Right is Root {
    uint256 internal rightCount;

    function hook() internal virtual override {
        rightCount++;
        super.hook();
    }
}

contract Constructs is Left(2), Right {
    using Accounts for Account;

    /// @custom:storage-location erc7201:example.main
    struct MainStorage {
        uint128 x;
        uint128 y;
        mapping(address => uint256) shares;
    }

    struct Word {
        uint256 value;
    }

    struct Node {
        uint256 weight;
        mapping(uint256 => Node) children;
    }

    // The example of ERC-7201 itself.
    bytes32 private constant MAIN = 0x183a6125c38840424c4a85fa12bab2ab606c4b6d0e7cc73c0c06ba5300eab500;
    bytes32 private constant FLAG_SLOT = bytes32(uint256(keccak256("example.flag")) - 1);

    Target private immutable target = new Target();
    Account private treasury;
    mapping(address => Account) private accounts;
    uint256[] public queue;
    uint64 private low;
    uint64 private high;
    uint256 private before_;
    uint256 private after_;
    string private note;
    Node private tree;
    function() internal stored;

    modifier counted() override {
        before_++;
        _;
        after_++;
    }

    function hook() internal override(Left, Right) {
        super.hook();
    }

    function viaNamedBase() external {
        Left.hook();
    }

    function viaEarlyReturn() external counted {
        return;
    }

    function viaUsingFor(uint128 amount) external {
        treasury.credit(amount);
    }

    function viaLibrary(uint128 amount) external {
        Accounts.credit({amount: amount, self: accounts[msg.sender]});
    }

    function viaLinkedLibrary(uint128 amount) external {
        Linked.charge(treasury, amount);
    }

    function viaFreeFunction() external {
        settle(accounts[msg.sender]);
    }

    function viaLocal(uint128 amount) external {
        Account storage account = treasury;
        account = accounts[msg.sender];
        account.balance = amount;
    }

    function viaReturn(bool own, uint128 amount) external {
        (, Account storage account) = pick(own);
        account.debt = amount;
    }

    function viaLoop() external {
        Account storage account = treasury;
        for (uint256 i; i < 2; i++) {
            account.balance++;
            account = accounts[msg.sender];
        }
    }

    function viaCopy(uint128 amount) external returns (uint128) {
        Account memory copy = treasury;
        copy.balance = amount;
        return copy.balance;
    }

    function viaTuple(uint64 value) external {
        (low, , high) = (high, 1, value);
    }

    function viaDelete() external {
        delete accounts[msg.sender];
    }

    function viaPush(uint256 item) external {
        treasury.history.push(item);
    }

    function viaEmptyPush(uint256 item) external {
        queue.push() = item;
    }

    function viaPop() external {
        queue.pop();
    }

    function viaString(string calldata text) external {
        note = text;
        bytes(note).push("!");
    }

    function viaTry(bool fail) external payable {
        try target.hit{value: msg.value}(fail) returns (uint256 hits) {
            before_ = hits;
        } catch {
            after_++;
        }
    }

    function viaShortCircuit(bool skip) external returns (bool) {
        return skip || ++low > 0;
    }

    function viaNamespace(uint128 amount) external {
        main().y = amount;
        main().shares[msg.sender] = amount;
    }

    function viaConstantSlot(uint256 value) external {
        wordAt(FLAG_SLOT).value = value;
    }

    function viaAssembly(uint128 value) external {
        assembly {
            function put(slot, word) {
                sstore(slot, word)
            }
            put(low.slot, value)
        }
    }

    function viaComputedSlot(uint256 key) external {
        wordAt(keccak256(abi.encode(key, "computed"))).value = key;
    }

    function viaDelegatecall() external {
        (bool success, ) = address(target).delegatecall(abi.encodeWithSelector(Target.hit.selector, false));
        require(success);
    }

    function viaFunctionPointer() external {
        function() internal action = bumpLow;
        action();
    }

    function viaStoredPointer(bool first) external {
        stored = first ? bumpLow : bumpHigh;
        stored();
    }

    function viaRecursion(uint8 depth) external {
        descend(tree, depth % 3);
    }

    function viaUnreachableCode() external {
        fail_();
        low = 1;
    }

    function pick(bool own) private view returns (bool, Account storage) {
        return (own, own ? accounts[msg.sender] : treasury);
    }

    function main() private pure returns (MainStorage storage $) {
        assembly {
            $.slot := MAIN
        }
    }

    function wordAt(bytes32 slot) private pure returns (Word storage word) {
        assembly {
            word.slot := slot
        }
    }

    function bumpLow() private {
        low++;
    }

    function bumpHigh() private {
        high++;
    }

    function descend(Node storage node, uint8 depth) private {
        node.weight++;
        if (depth > 0) descend(node.children[depth], depth - 1);
    }

    function fail_() private view {
        if (low > 0) revert("one way");
        else revert("the other");
    }
}
