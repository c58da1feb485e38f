import { configVariable } from "hardhat/config";

const mnemonic = "test test test test test test test test test test test junk";
const url = configVariable("NODE_URL");

export default {
  networks: {
    remote: { type: "http", url },
    signing: { type: "http", url, accounts: { mnemonic, count: 3 } },
  },
};
