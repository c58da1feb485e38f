import toolbox from "TOOLBOX";
import credible from "hardhat-credible/hardhat3";
import { defineConfig } from "hardhat/config";

export default defineConfig({
  plugins: [toolbox, credible],
  solidity: { version: "0.8.39", path: process.env.SOLC },
  credible: { mode: "revert", gasLimit: 100_000 },
});
