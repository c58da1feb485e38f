// Installs Hardhat 3 for its fixtures, apart from the root, and puts the built plugin beside it.
const fs = require("node:fs");
const path = require("node:path");

const { dependencies, files } = require("../package.json");
const { install } = require("./install");
const node22 = require("./node22");

const root = path.join(__dirname, "..");

/** A copy, since through a link the plugin would find the root's Hardhat 2. */
function copyPlugin() {
  const target = path.join(node22.FIXTURES, "node_modules", "hardhat-credible");
  fs.rmSync(target, { recursive: true, force: true });
  for (const name of ["package.json", ...files]) {
    const source = path.join(root, name);
    if (fs.existsSync(source)) fs.cpSync(source, path.join(target, name), { recursive: true });
  }
  // Hardhat 3 brings other versions of some of these.
  for (const name of Object.keys(dependencies)) {
    const link = path.join(target, "node_modules", name);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(path.join(root, "node_modules", name), link, "junction");
  }
}

if (!node22.isRecent) install(node22.NODE_PACKAGE);
// Under an older Node, npm would skip the network's native binary.
install(node22.FIXTURES, node22.env);
copyPlugin();
