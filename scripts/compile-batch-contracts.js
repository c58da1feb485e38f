// Rebuilds src/batch/contracts/compiled.json. New bytecode for Assertions means a new address.
const fs = require("node:fs");
const path = require("node:path");

const { Interface } = require("ethers");
const solc = require("solc");

const ROOT = path.join(__dirname, "..");
const SOURCES = {
  Assertions: "contracts/Assertions.sol",
  StandIn: "src/batch/contracts/StandIn.sol",
};

// Paris runs on chains without PUSH0. Without metadata, an edited comment keeps the address.
const SETTINGS = {
  evmVersion: "paris",
  optimizer: { enabled: true, runs: 200 },
  metadata: { appendCBOR: false },
};

function compile() {
  const sources = Object.values(SOURCES).map((file) => [
    file,
    { content: fs.readFileSync(path.join(ROOT, file), "utf8") },
  ]);
  const outputSelection = {
    "*": { "*": ["abi", "evm.bytecode.object", "evm.deployedBytecode.object"] },
  };
  const input = {
    language: "Solidity",
    sources: Object.fromEntries(sources),
    settings: { ...SETTINGS, outputSelection },
  };
  const { contracts, errors = [] } = JSON.parse(solc.compile(JSON.stringify(input)));
  const faults = errors.filter(({ severity }) => severity === "error");
  if (faults.length > 0) throw new Error(faults.map((fault) => fault.formattedMessage).join(""));

  const { abi, evm } = contracts[SOURCES.Assertions].Assertions;
  return {
    version: 1,
    compiler: { version: solc.version(), settings: SETTINGS },
    Assertions: {
      abi: new Interface(abi).format(),
      bytecode: `0x${evm.bytecode.object}`,
      deployedBytecode: `0x${evm.deployedBytecode.object}`,
    },
    StandIn: {
      deployedBytecode: `0x${contracts[SOURCES.StandIn].StandIn.evm.deployedBytecode.object}`,
    },
  };
}

module.exports = { compile };

if (require.main === module) {
  const file = path.join(ROOT, "src/batch/contracts/compiled.json");
  fs.writeFileSync(file, `${JSON.stringify(compile(), null, 2)}\n`);
}
