// The child's side of test/support/fixture-suite.ts: it writes each test's result to a file.
const fs = require("node:fs");

const { FIXTURE_RESULTS, FIXTURE_GREP } = process.env;

function keepMatching(suite, pattern) {
  suite.tests = suite.tests.filter((test) => pattern.test(test.fullTitle()));
  for (const inner of suite.suites) keepMatching(inner, pattern);
}

// Scripts load the fixtures' helpers too, without mocha.
if (FIXTURE_RESULTS && globalThis.afterEach) {
  before(function () {
    if (FIXTURE_GREP) keepMatching(this.test.parent, new RegExp(...JSON.parse(FIXTURE_GREP)));
    if (this.test.parent.total() === 0) fs.appendFileSync(FIXTURE_RESULTS, "");
  });

  afterEach(function () {
    const { state, err } = this.currentTest;
    const { message, stack, actual, expected } = err ?? {};
    const text = (value) => require("node:util").inspect(value, { depth: 6 });
    const shown = err?.showDiff && { actual: text(actual), expected: text(expected) };
    const error = err && { message, stack, ...shown };
    const result = { title: this.currentTest.fullTitle(), state, error };
    fs.appendFileSync(FIXTURE_RESULTS, `${JSON.stringify(result)}\n`);
  });
}
