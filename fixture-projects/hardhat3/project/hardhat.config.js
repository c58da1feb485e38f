// The tests copy this project, and give each copy the contracts of a Hardhat 2 fixture.
import { fileURLToPath } from "node:url";

const CLIENTS = {
  ethers: ["ethers", "ethers-chai-matchers", "network-helpers", "mocha"],
  viem: ["viem", "viem-assertions", "network-helpers", "node-test-runner"],
};
const { CLIENT = "ethers", FIXTURE_CONFIG = "{}", FIXTURE_MODULE, PLAIN, STD_FILES } = process.env;

const names = CLIENTS[CLIENT].map((name) => `@nomicfoundation/hardhat-${name}`);
if (!PLAIN) names.push("hardhat-credible/hardhat3");
const plugins = [];
for (const name of names) plugins.push((await import(name)).default);

// The tests that need another set-up pass it as JSON, or name a module that has it.
const { plugins: first = [], ...overrides } = FIXTURE_MODULE
  ? (await import(FIXTURE_MODULE)).default
  : JSON.parse(FIXTURE_CONFIG);

export default {
  plugins: [...first, ...plugins],
  solidity: {
    version: "0.8.39",
    path: fileURLToPath(import.meta.resolve("solc/soljson.js")),
    settings: { evmVersion: "cancun", optimizer: { enabled: true, runs: 200 } },
    npmFilesToBuild: STD_FILES?.split(",").map(
      (file) => `hardhat-credible/contracts/credible-std/${file}`,
    ),
  },
  paths: { tests: { mocha: "test", nodejs: "node-test" } },
  ...overrides,
  // A loaded machine must not fail a test.
  test: { mocha: { timeout: 600_000, ...overrides.test?.mocha } },
};
