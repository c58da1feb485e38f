require("hardhat-switch-network");

module.exports = require("./hardhat.config");
