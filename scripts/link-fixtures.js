// Makes this checkout an installed package of the fixture projects, as Solidity imports need.
const fs = require("node:fs");
const path = require("node:path");

const root = path.join(__dirname, "..");
const link = path.join(root, "fixture-projects", "node_modules", "hardhat-credible");

fs.mkdirSync(path.dirname(link), { recursive: true });
fs.rmSync(link, { force: true });
fs.symlinkSync(root, link, "junction");
