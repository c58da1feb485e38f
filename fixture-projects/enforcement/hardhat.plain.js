// Hardhat without any plugin, to compare against.
module.exports = JSON.parse(process.env.FIXTURE_CONFIG);
