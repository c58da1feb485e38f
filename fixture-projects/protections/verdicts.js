const assert = require("node:assert/strict");

const { credible, ethers } = require("../host");

/** Sends a transaction that must be checked and pass. Gives its runs. */
async function accepted(sending) {
  const verdict = await credible.verdict((await sending).hash);
  assert.equal(verdict.status, "passed");
  assert.deepEqual(verdict.warnings, []);
  return verdict.runs;
}

/** Sends a transaction that must be rejected. Gives `[error name, ...arguments]` for each failed function. */
async function rejected(sending, assertion) {
  await assert.rejects(sending);
  const verdict = await credible.lastVerdict();
  assert.equal(verdict.status, "violated");
  const { interface: abi } = await ethers.getContractFactory(assertion);
  const failures = verdict.runs.filter((run) => run.outcome !== "passed");
  return Object.fromEntries(
    failures.map((run) => {
      assert.equal(run.outcome, "failed");
      const error = abi.parseError(run.revertData);
      return [run.fn, [error.name, ...error.args]];
    }),
  );
}

/** Expects a constructor to refuse its arguments, with this reason or custom error. */
async function refused(registering, reason) {
  await assert.rejects(registering, ({ message }) => {
    assert.ok(message.includes(reason), `${JSON.stringify(reason)} is not in: ${message}`);
    return true;
  });
}

/** One call for `Sequence.run`. */
const step = (contract, method, ...args) => [
  contract.target,
  contract.interface.encodeFunctionData(method, args),
];

module.exports = { accepted, refused, rejected, step };
