const assert = require("node:assert");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

const hre = require("hardhat");

const { credible } = require("../../host");

/** A search with a fixed seed that saves nothing. */
function fuzz(setup, options = {}) {
  return credible.fuzz({ setup, seed: 1, runs: 300, out: false, ...options });
}

async function violationIn(setup, options) {
  const { status, report, violation } = await fuzz(setup, options);
  assert.equal(status, "violated", report);
  return violation;
}

/** Runs the source of an offered test, as if it had been pasted. */
function runPasted(source, setup, host = hre) {
  let body;
  new Function("it", "hre", "assert", "setup", source)(
    (_, test) => (body = test),
    host,
    assert,
    setup,
  );
  return body();
}

/** Gives paths in a folder that is removed after the suite. */
function useScratch() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "fuzz-"));
  after(() => fs.rmSync(folder, { recursive: true }));
  return (name) => path.join(folder, name);
}

async function failureOf(promise) {
  const error = await promise.then(
    () => assert.fail("It did not fail."),
    (thrown) => thrown,
  );
  assert.equal(error.name, "CredibleError", error.stack);
  return error.message;
}

module.exports = { failureOf, fuzz, runPasted, useScratch, violationIn };
