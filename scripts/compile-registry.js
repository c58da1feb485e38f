// Rebuilds src/enforcer/registry/compiled.json.
const { compileFiles, writeJson } = require("./solc");

const SOURCE = "src/enforcer/registry/RegistryStandIn.sol";

function compile() {
  const { contracts, compiler } = compileFiles([SOURCE]);
  const { object } = contracts[SOURCE].RegistryStandIn.evm.deployedBytecode;
  return { version: 1, compiler, RegistryStandIn: { deployedBytecode: `0x${object}` } };
}

module.exports = { compile };

if (require.main === module) writeJson("src/enforcer/registry/compiled.json", compile());
