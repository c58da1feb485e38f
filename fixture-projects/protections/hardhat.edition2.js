// The same project with `library: 2`, and with the sources and tests of edition2/.
const config = require("./hardhat.config");

module.exports = {
  ...config,
  credible: { ...config.credible, library: 2 },
  paths: {
    sources: "edition2/contracts",
    tests: "edition2/test",
    artifacts: "edition2/artifacts",
    cache: "edition2/cache",
  },
};
