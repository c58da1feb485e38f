const { execSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

/** Runs `npm ci`, unless the same lockfile has been installed there. */
function install(folder, env = {}) {
  const lockfile = fs.readFileSync(path.join(folder, "package-lock.json"), "utf8");
  const stamp = path.join(folder, "node_modules", ".installed-lock.json");
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === lockfile) return;
  const options = { cwd: folder, env: { ...process.env, ...env }, stdio: "inherit" };
  execSync("npm ci --prefer-offline", options);
  fs.writeFileSync(stamp, lockfile);
}

module.exports = { install };
