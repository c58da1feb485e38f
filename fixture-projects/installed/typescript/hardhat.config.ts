import "@nomicfoundation/hardhat-toolbox";
import "hardhat-credible";
import type { HardhatUserConfig } from "hardhat/config";

const config: HardhatUserConfig = {
  solidity: require("./npm-solc"),
  credible: { mode: "revert", gasLimit: 100_000 },
};

export default config;
