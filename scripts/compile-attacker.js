// Rebuilds src/fuzz/attacker/compiled.json.
const { compileFiles, writeJson } = require("./solc");

const SOURCE = "src/fuzz/attacker/Attacker.sol";

function compile() {
  const { contracts, compiler } = compileFiles([SOURCE]);
  const { object } = contracts[SOURCE].Attacker.evm.deployedBytecode;
  return { version: 1, compiler, Attacker: { deployedBytecode: `0x${object}` } };
}

module.exports = { compile };

if (require.main === module) writeJson("src/fuzz/attacker/compiled.json", compile());
