import { subtask } from "hardhat/config";

subtask("compile:solidity:get-remappings", async (_args, _hre, runSuper) => ({
  "credible-std/": "hardhat-credible/contracts/credible-std/",
  ...((await runSuper()) as Record<string, string>),
}));
