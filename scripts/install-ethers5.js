// Installs the plugins that need ethers 5 for their fixture, apart from the root's ethers 6.
const path = require("node:path");

const { install } = require("./install");

install(path.join(__dirname, "..", "fixture-projects", "ethers5"));
