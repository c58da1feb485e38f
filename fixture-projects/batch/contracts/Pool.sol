// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

/// @notice Returns values in each of the layouts that a check must find its way through.
contract Pool {
    struct Range {
        int24 low;
        int24 high;
    }

    struct Profile {
        uint256 id;
        address[] members;
        string name;
        bool open;
    }

    /// @notice Like WETH, a deposit logs no Transfer.
    mapping(address => uint256) public balanceOf;

    function deposit() external payable {
        balanceOf[msg.sender] += msg.value;
    }

    /// @notice Sends the payment straight back.
    function bounce() external payable {
        (bool success, ) = msg.sender.call{value: msg.value}("");
        require(success, "Bounce refused");
    }

    function slot() external pure returns (Range memory range, uint16[2] memory fees, address keeper, bytes4 tag) {
        return (Range(-5, 7), [uint16(30), 100], address(0xbeef), 0x12345678);
    }

    function listing() external pure returns (Range memory range, uint256[] memory ids, string memory name) {
        return (Range(1, 2), new uint256[](3), "Main");
    }

    function profile() external pure returns (Profile memory) {
        return Profile(9, new address[](2), "Core", true);
    }

    function salt() external pure returns (bytes memory) {
        return hex"c0ffee";
    }
}
