// The side of a comparison that runs `test_armed` as often as each message asks.
const assert = require("node:assert/strict");
const path = require("node:path");

const hre = require("hardhat");

const internal = (file) => require(path.join(require.resolve("hardhat-credible"), "..", file));
const { Host } = internal("hosts/hardhat2/host");
const { readActiveProfile } = internal("solidity-tests/build/foundry-profile");
const { findSuites } = internal("solidity-tests/run-tests");
const { runSuite } = internal("solidity-tests/suite");

async function main() {
  const options = {
    files: [path.join(__dirname, "Deposit.t.sol")],
    profile: await readActiveProfile(hre.config.paths.root),
    matchTest: /test_armed/,
  };
  const [suite] = await findSuites(options, Host.of(hre.config).context, {});

  process.on("message", async (count) => {
    let milliseconds = 0;
    for await (const result of runSuite({ ...suite, tests: Array(count).fill(suite.tests[0]) })) {
      assert.deepEqual([result.status, result.assertionGas.length], ["passed", 1]);
      milliseconds += result.milliseconds;
    }
    process.send({ milliseconds });
  });
  process.on("disconnect", () => process.exit());
  process.send({});
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
