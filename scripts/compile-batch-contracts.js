// Rebuilds src/batch/contracts/compiled.json. New bytecode for Assertions means a new address.
const { Interface } = require("ethers");

const { compileFiles, writeJson } = require("./solc");

const SOURCES = {
  Assertions: "contracts/Assertions.sol",
  StandIn: "src/batch/contracts/StandIn.sol",
};

function compile() {
  const { contracts, compiler } = compileFiles(Object.values(SOURCES));
  const { abi, evm } = contracts[SOURCES.Assertions].Assertions;
  return {
    version: 1,
    compiler,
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

if (require.main === module) writeJson("src/batch/contracts/compiled.json", compile());
