// Compiles the contracts that the plugin carries as bytecode.
const fs = require("node:fs");
const path = require("node:path");

const solc = require("solc");

const ROOT = path.join(__dirname, "..");

// Paris runs on chains without PUSH0. Without metadata, an edited comment changes no bytecode.
const SETTINGS = {
  evmVersion: "paris",
  optimizer: { enabled: true, runs: 200 },
  metadata: { appendCBOR: false },
};

/** solc's output by file and contract, and the compiler that made it. Paths are from the root. */
function compileFiles(files) {
  const sources = files.map((file) => [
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
  return { contracts, compiler: { version: solc.version(), settings: SETTINGS } };
}

function writeJson(file, value) {
  fs.writeFileSync(path.join(ROOT, file), `${JSON.stringify(value, null, 2)}\n`);
}

module.exports = { compileFiles, writeJson };
