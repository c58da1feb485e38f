// Compiles with the solc packages from npm, so that no fixture downloads a compiler.
const { createHash } = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");

const { subtask } = require("hardhat/config");
const writeFileAtomic = require("write-file-atomic");

const PACKAGES = { "0.8.13": "solc-0.8.13", "0.8.39": "solc" };
const OUTPUTS = path.join(__dirname, "node_modules", ".cache", "solc");

subtask("compile:solidity:solc:get-build", async ({ solcVersion }) => ({
  version: solcVersion,
  longVersion: solcVersion,
  compilerPath: require.resolve(`${PACKAGES[solcVersion]}/soljson.js`),
  isSolcJs: true,
}));

// Many test files compile copies of one project, and npm's solc is slow. Equal input is compiled once.
subtask("compile:solidity:solcjs:run", async ({ input, solcJsPath }, _hre, runSuper) => {
  const { version } = require(path.join(path.dirname(solcJsPath), "package.json"));
  const key = createHash("sha256")
    .update(JSON.stringify([version, input]))
    .digest("hex");
  const file = path.join(OUTPUTS, `${key}.json`);
  if (fs.existsSync(file)) return JSON.parse(fs.readFileSync(file, "utf8"));
  const output = await runSuper();
  fs.mkdirSync(OUTPUTS, { recursive: true });
  await writeFileAtomic(file, JSON.stringify(output), { fsync: false });
  return output;
});

/** The `solidity` setting that most fixtures use. */
module.exports = {
  version: "0.8.39",
  settings: { evmVersion: "cancun", optimizer: { enabled: true, runs: 200 } },
};
