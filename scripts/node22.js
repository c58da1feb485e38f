// Hardhat 3 needs Node 22.13. On an older one, the tests take it from the npm package `node`.
const path = require("node:path");

const semver = require("semver");

const FIXTURES = path.join(__dirname, "..", "fixture-projects", "hardhat3");
const NODE_PACKAGE = path.join(FIXTURES, "node22");

const isRecent = semver.gte(process.version, "22.13.0");
const executable = isRecent
  ? process.execPath
  : path.join(NODE_PACKAGE, "node_modules", "node", "bin", path.basename(process.execPath));

/** Makes it the `node` of a child process, npm included. */
const env = { PATH: [path.dirname(executable), process.env.PATH].join(path.delimiter) };

module.exports = { FIXTURES, NODE_PACKAGE, isRecent, executable, env };
